"""Short ways to invite members and to answer for them."""

from datetime import timedelta

from django.db.models import F

from communities.consent.invitation_answers import accept_invitation, decline_invitation
from communities.consent.invitations import expire_invitations
from communities.models import Invitation
from tests.portal import run


def importer(folder):
    def bring(rows, how="--invite", *options, slug="bazaar"):
        """Import rows of "member,address,rating,date[,rater]", and return the report."""
        lines = [row + "," * (4 - row.count(",")) for row in rows]
        (folder / "ratings.csv").write_text("\n".join(["ratee,ratee_email,value,time,rater", *lines]))
        return run("import_feedback", slug, folder / "ratings.csv", how, "--json", *options)

    return bring


def invitation_to(address):
    return Invitation.objects.filter(ratee__accounts__email=address).distinct().get()


def accept(client, address):
    return accept_invitation(invitation_to(address), client.ratee)


def decline(address):
    return decline_invitation(invitation_to(address))


def let_pass(*, expire=True, **time):
    Invitation.objects.update(expires_at=F("expires_at") - timedelta(**time))
    if expire:
        expire_invitations()
