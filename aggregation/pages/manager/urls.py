from django.urls import path

from aggregation.pages.manager import health, overview, table, tools, upload
from aggregation.pages.manager.guide.views import upload_page
from aggregation.pages.manager.new_community import new_community

urlpatterns = [
    path("", health.managed, name="managed"),
    path("_new/", new_community, name="new_community"),  # No community's slug begins with "_".
    path("<slug:slug>/", overview.overview, name="manage"),
    path("<slug:slug>/members.csv", overview.export_members, name="manage_members_csv"),
    path("<slug:slug>/members/<int:pk>/", overview.member, name="manage_member"),
    path("<slug:slug>/health/", health.health_page, name="manage_health"),
    path("<slug:slug>/pull/", health.pull, name="manage_pull"),
    path("<slug:slug>/removals/", health.removals, name="manage_removals"),
    path("<slug:slug>/tools/", tools.tools, name="manage_tools"),
    path("<slug:slug>/settings/", health.settings, name="manage_settings"),
    path("<slug:slug>/tables/<slug:kind>/", table.edit_table, name="manage_table"),
    path("<slug:slug>/import/", upload.choose_file, name="manage_import"),
    path("<slug:slug>/import/<int:pk>/", upload_page, name="upload"),
]
