from aggregation.models.approval import ProofRequest, Unlisted
from aggregation.models.backtests import Backtest
from aggregation.models.disputes import DetachedDispute, Dispute
from aggregation.models.look_ups import LookUpLog, Usage
from aggregation.models.overview import MemberVerdict, Overview
from aggregation.models.packs import CommunityPass, Pack, PendingScrub, Standing
from aggregation.models.proof import Certificate, PublicProfile, SigningKey, UsedHandle
from aggregation.models.pull_keys import PullKey
from aggregation.models.settings import ModelDefaults, SavedQuery
from aggregation.models.statements import Statement, Vouch

__all__ = [
    "Backtest",
    "Certificate",
    "CommunityPass",
    "DetachedDispute",
    "Dispute",
    "LookUpLog",
    "MemberVerdict",
    "ModelDefaults",
    "Overview",
    "Pack",
    "PendingScrub",
    "ProofRequest",
    "PublicProfile",
    "PullKey",
    "SavedQuery",
    "SigningKey",
    "Standing",
    "Statement",
    "Unlisted",
    "Usage",
    "UsedHandle",
    "Vouch",
]
