from aggregation.models.packs import CommunityPass, Pack, Standing
from aggregation.models.settings import ModelDefaults, Profile

__all__ = ["CommunityPass", "ModelDefaults", "Pack", "Profile", "Standing"]
