"""The home page, and the view that redirects its search form to the ratee's result page."""

from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from aggregation.pages.public.links import profile_link
from aggregation.pages.tokens import seal
from aggregation.reputation.query import MAX_RATEE
from communities.models import Community


class LookUpForm(forms.Form):
    ratee = forms.RegexField(
        r"[@:]",
        strip=True,
        max_length=MAX_RATEE,
        error_messages={
            "invalid": _("Give a whole e-mail address, a profile's link, or a member id as in shop:35.")
        },
    )


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return _home(request, LookUpForm())


@login_required
@require_POST
def find(request: HttpRequest) -> HttpResponse:
    form = LookUpForm(request.POST)
    if link := profile_link(request, request.POST.get("ratee", "")):
        if link.is_ours:
            return redirect("public_profile", link.handle)
        problem = str(_("That link leads to another site, not to this portal."))
        form.errors["ratee"] = form.error_class([problem])
    if not form.is_valid():
        return _home(request, form, status=400)
    return redirect("result", seal(form.cleaned_data["ratee"]))


def _home(request: HttpRequest, form: LookUpForm, status: int = 200) -> HttpResponse:
    stories = import_string(settings.ORAS_EXAMPLES) if settings.ORAS_EXAMPLES else []
    context = {
        "form": form,
        "communities": Community.objects.select_related("state").only("slug", "name", "state__suspended"),
        "examples": [(story, seal(story.email)) for story in stories],
    }
    return render(request, "agent/home.html", context, status=status)
