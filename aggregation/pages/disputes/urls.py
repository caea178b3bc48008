from django.urls import path, re_path

from aggregation.pages.disputes import lists, opening

urlpatterns = [
    path("me/disputes/", lists.own_disputes, name="own_disputes"),
    path("me/ratings/<int:pk>/dispute/", opening.dispute_rating, name="dispute_rating"),
    re_path(
        r"^ratees/(?P<token>[-\w]+)/report/(?P<kind>comment|reply|statement)/(?P<pk>[0-9]{1,18})/$",
        opening.report_text,
        name="report_text",
    ),
    path("p/<slug:handle>/report/", opening.report_handle, name="report_handle"),
    re_path(
        r"^p/(?P<handle>[-\w]+)/report/(?P<kind>comment|reply)/(?P<pk>[0-9]{1,18})/$",
        opening.report_public_text,
        name="report_public_text",
    ),
    path("disputes/", lists.queue, name="disputes"),
    path("disputes/<int:pk>/", lists.decision, name="decide_dispute"),
]
