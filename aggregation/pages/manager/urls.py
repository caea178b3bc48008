from django.urls import path

from aggregation.pages.manager import overview, table, tools, upload

urlpatterns = [
    path("", overview.managed, name="managed"),
    path("<slug:slug>/", overview.overview, name="manage"),
    path("<slug:slug>/pull/", overview.pull, name="manage_pull"),
    path("<slug:slug>/removals/", overview.removals, name="manage_removals"),
    path("<slug:slug>/tools/", tools.tools, name="manage_tools"),
    path("<slug:slug>/settings/", overview.settings, name="manage_settings"),
    path("<slug:slug>/tables/<slug:kind>/", table.edit_table, name="manage_table"),
    path("<slug:slug>/import/", upload.choose_file, name="manage_import"),
    path("<slug:slug>/import/<int:pk>/", upload.upload_page, name="upload"),
]
