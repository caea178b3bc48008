"""The guided import's last question: whether the people in the file have agreed to share their ratings.

Answering it starts the import.
"""

from django.utils.translation import gettext_lazy as _

from aggregation.pages.manager.choices import Tile, tiles_field
from aggregation.pages.manager.guide.draft import Draft, Step
from communities.models import Upload
from communities.models.invitations import INVITATION_PERIOD

INVITE, AGREED = "invite", "agreed"


class ConsentStep(Step):
    name, stage, page = "consent", "consent", "consent.html"
    answered = False
    days_to_invite = INVITATION_PERIOD.days

    consent = tiles_field(
        _("Have these people agreed to share their ratings here?"),
        {
            INVITE: Tile(
                _("Not yet: invite them"),
                _(
                    "You see the results at once. Other people see a member's ratings only after that member "
                    "accepts. No mail goes out until you send it."
                ),
            ),
            AGREED: Tile(
                _("They have all agreed"),
                _("You confirm this, and their ratings can be looked up from now on."),
            ),
        },
    )

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        if draft.upload.report:  # The manager has answered already, for a dry run.
            self.initial["consent"] = INVITE if draft.options.get("invite") else AGREED

    def clean_consent(self) -> str:
        chosen, survey = self.cleaned_data["consent"], self.draft.survey
        if chosen == INVITE and survey.without_address == survey.ratings > 0:
            self.add_error("consent", _("Nobody can be invited, since no row has an e-mail address."))
        return chosen

    def save(self) -> None:
        self.draft.options["invite"] = self.cleaned_data["consent"] == INVITE
        self.draft.upload.user = self.draft.user
        self.draft.queue(Upload.Status.QUEUED, dry_run="dry_run" in self.data)
