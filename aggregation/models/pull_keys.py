import hashlib
import secrets

from django.db import models

from communities.models import Community


class PullKey(models.Model):
    """The API key with which a community asks the portal to fetch its new ratings.

    The key is good for nothing else, and only its hash is stored.
    """

    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="pull_key")
    digest = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return f"pull key of community {self.pk}"

    @staticmethod
    def digest_of(key: str) -> str:
        return hashlib.sha256(key.encode()).hexdigest()

    @classmethod
    def issue(cls, community: Community) -> str:
        """Make a key in place of any earlier one, and return it. It cannot be shown again."""
        key = f"oras_pull_{secrets.token_urlsafe(32)}"
        cls.objects.update_or_create(community=community, defaults={"digest": cls.digest_of(key)})
        return key
