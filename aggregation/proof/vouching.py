"""A ratee's statements about themselves, and other members' signed vouches for them."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation.models import Statement, Vouch
from aggregation.proof.signing import sign
from communities.consent.locks import lock_identities
from communities.models import Consent, Ratee
from communities.models.people import Basis, shared

MAX_STATEMENTS = 10


class Refused(Exception):
    """A statement or vouch is not allowed. The message is shown to the user."""


@transaction.atomic
def state(ratee: Ratee, text: str) -> None:
    _need_account(ratee)
    if Statement.objects.filter(ratee=ratee).count() >= MAX_STATEMENTS:
        raise Refused(_("You can have %d statements. Remove one first.") % MAX_STATEMENTS)
    Statement.objects.create(ratee=ratee, text=text)
    _record(ratee, Consent.Action.STATED)


@transaction.atomic
def unstate(statement: Statement) -> None:
    statement.delete()
    _record(statement.ratee, Consent.Action.UNSTATED)


@transaction.atomic
def vouch(voucher: Ratee, statement: Statement, issuer: str) -> None:
    _need_account(voucher)
    if statement.ratee_id == voucher.pk:
        raise Refused(_("You cannot vouch for your own statement."))
    if not statement.vouches.filter(voucher=voucher).exists():
        now = timezone.now()
        claims = {
            "iss": issuer,
            "iat": int(now.timestamp()),
            "statement_id": statement.pk,
            "statement": statement.text,
        }
        statement.vouches.create(voucher=voucher, at=now, token=sign(claims, "oras-vouch+jwt"))
        _record(voucher, Consent.Action.VOUCHED)


@transaction.atomic
def take_back(voucher: Ratee, statement_id: int) -> None:
    if Vouch.objects.filter(voucher=voucher, statement=statement_id).delete()[0]:
        _record(voucher, Consent.Action.UNVOUCHED)


def _need_account(ratee: Ratee) -> None:
    lock_identities()
    if not ratee.accounts.filter(shared()).exists():
        raise Refused(_("This needs an account that you share. Verify your e-mail address, or link one."))


def _record(ratee: Ratee, action: Consent.Action) -> None:
    ratee.consents.create(action=action, basis=Basis.RATEE)
