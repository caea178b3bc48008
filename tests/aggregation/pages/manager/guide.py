"""Going through the pages of an upload as a browser would, with the test in the worker's part."""

from django.core.files.uploadedfile import SimpleUploadedFile

from communities import tasks
from communities.models import Upload
from tests.portal import form_values


class Guide:
    def __init__(self, client, content, slug="bazaar", name="<a>.csv"):
        self.client = client
        self.url = client.post(f"/manage/{slug}/import/", {"file": SimpleUploadedFile(name, content)}).url
        self.upload = Upload.objects.first()
        self.open()

    def open(self, step=None):
        self._show(self.client.get(self.url, {"step": step} if step else {}, follow=True))
        return self

    def _show(self, page):
        while "<progress" in page.text:
            assert page["Refresh"] == "1"
            tasks.import_uploads(self.upload.community_id)
            page = self.client.get(page.wsgi_request.get_full_path(), follow=True)
        self.page, self.text, self.path = page, page.text, page.wsgi_request.path

    @property
    def step(self):
        return self.page.context["step"].name if "step" in self.page.context else None

    @property
    def filled(self):
        """The answers that the page has preselected."""
        return {name: value for name, value in form_values(self.page).items() if "csrf" not in name}

    def answer(self, **answers):
        self._show(self.client.post(f"{self.url}?step={self.step}", self.filled | answers, follow=True))
        return self

    def choose(self, *places):
        for place in places:
            self.answer(column=place)
        return self

    def accept(self, until="consent"):
        """Take what is preselected, up to a step or to the first one that needs a choice."""
        while (step := self.step) not in (until, None) and self.answer().step != step:
            pass
        return self

    def say(self, **meanings):
        names = {value: name for name, value in self.page.context["step"].values.items()}
        return self.answer(**{names[value]: word for value, word in meanings.items()})

    def finish(self, consent="agreed", **buttons):
        assert self.accept().step == "consent"
        return self.answer(consent=consent, **buttons)
