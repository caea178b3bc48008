"""The OpenID Connect authorization endpoint, where a user allows a site to see their reputation."""

import time
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from allauth.idp.oidc.models import Token
from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from oauthlib.oauth2.rfc6749.errors import LoginRequired

from oras.allauth_hooks import AuthorizationView
from oras.models import Site
from oras.sites.auth_time import auth_time
from oras.sites.grants import allow, proposed_grant
from oras.sites.parameters import normalised, problem_with
from oras.sites.results import REMEMBERED, result_for, warned_until
from oras.users.security_mail import mail_security_change
from oras.users.sign_in import RETURN_TO
from oras.web.middleware import POLICY

# Browsers apply form-action to the redirects after a form too, and these lead to the site and beyond.
CONSENT_POLICY = POLICY.replace("form-action 'self'", "form-action 'self' https: http:")
JUST_SIGNED_IN_SECONDS = 60


@method_decorator(never_cache, name="dispatch")
class ConsentView(AuthorizationView):
    """The page that asks a user whether a site may see their reputation, and sends the site the answer.

    This is django-allauth's view, with the portal's checks, `max_age` and `response_mode=form_post` added.
    """

    template_name = "oras/sites/consent.html"

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        asked: Any = normalised(request.GET)
        if problem := problem_with(asked):
            return render(request, "oras/sites/bad_request.html", {"problem": problem}, status=400)
        if "max_age" in asked and time.time() - auth_time(request) > int(asked["max_age"]):
            if asked.get("prompt") == "none":
                refusal = LoginRequired(state=asked.get("state")).in_uri(asked["redirect_uri"])
                return self._answer(HttpResponseRedirect(refusal), asked)
            # The request comes back here after signing in, and must not be too old again by then.
            asked["max_age"] = str(max(int(asked["max_age"]), JUST_SIGNED_IN_SECONDS))
            asked["prompt"] = "login"
        request.GET, request.META["QUERY_STRING"] = asked, asked.urlencode()
        response = super().get(request, *args, **kwargs)
        if response.status_code != 200:
            return self._answer(response, asked)
        request.session[RETURN_TO] = request.get_full_path()
        response["Content-Security-Policy"] = CONSENT_POLICY
        return response

    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        request.session.pop(RETURN_TO, None)
        response = super().post(request, *args, **kwargs)
        if not self.checked_request:
            return response
        if "code" in _answer_in(response, self.checked_request["redirect_uri"]):
            site = allow(self._site(), request.user).site
            mail_security_change(request.user, _("The site %s was allowed to see your reputation.") % site)
        return self._answer(response, self.checked_request)

    def get_initial(self) -> dict[str, Any]:
        """Keep `max_age` and `response_mode` in the consent form, which django-allauth would drop."""
        given = self.request.GET
        self.checked_request.update({key: given[key] for key in ("max_age", "response_mode") if key in given})
        return super().get_initial()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        grant = proposed_grant(self._site(), self.request.user)
        return super().get_context_data(**kwargs) | {
            "site": grant.site,
            "result": result_for(grant),
            "remembered_days": REMEMBERED.days,
            "warned_until": warned_until(grant),
        }

    def _site(self) -> Site:
        return get_object_or_404(Site, pk=self.checked_request["client_id"])

    def _answer(self, response: HttpResponse, asked: Any) -> HttpResponse:
        """Adjust the redirect back to the site for the request's `max_age` and `response_mode`.

        With `max_age`, the time of sign-in is stored with the code. With `form_post`, the redirect becomes a
        form. A response that does not redirect to the site is returned unchanged.
        """
        answer = _answer_in(response, asked["redirect_uri"])
        # `auth_time` is given only on request, since equal times would let two sites match their users.
        if "code" in answer and "max_age" in asked:
            code = Token.objects.lookup(Token.Type.AUTHORIZATION_CODE, answer["code"])
            code.data["auth_time"] = int(auth_time(self.request))
            code.save(update_fields=["data"])
        if answer and asked.get("response_mode") == "form_post":
            context = {"action": asked["redirect_uri"], "answer": answer}
            response = render(self.request, "oras/sites/form_post.html", context)
            response["Content-Security-Policy"] = CONSENT_POLICY
        return response


def _answer_in(response: HttpResponse, redirect_uri: str) -> dict[str, str]:
    """Return the parameters, such as `code`, that a redirect adds to the site's `redirect_uri`.

    Return {} if the response is not a redirect to the site.
    """
    target, registered = urlsplit(response.get("Location", "")), urlsplit(redirect_uri)
    if target.netloc != registered.netloc:
        return {}
    return dict(parse_qsl(target.query)[len(parse_qsl(registered.query)) :])
