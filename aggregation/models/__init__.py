from aggregation.models.backtests import Backtest
from aggregation.models.look_ups import LookUp, Usage
from aggregation.models.packs import CommunityPass, Pack, PendingScrub, Standing
from aggregation.models.proof import Certificate, PublicProfile, SigningKey, UsedHandle
from aggregation.models.settings import ModelDefaults, Profile
from aggregation.models.statements import Statement, Vouch

__all__ = [
    "Backtest",
    "Certificate",
    "CommunityPass",
    "LookUp",
    "ModelDefaults",
    "Pack",
    "PendingScrub",
    "Profile",
    "PublicProfile",
    "SigningKey",
    "Standing",
    "Statement",
    "Usage",
    "UsedHandle",
    "Vouch",
]
