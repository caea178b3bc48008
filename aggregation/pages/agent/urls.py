from django.urls import include, path

from aggregation.pages.agent import community, compare, feedback, home, ranking, result, saved_queries, vouch

urlpatterns = [
    path("", home.home, name="home"),
    path("ratees/", home.find, name="find"),
    path("ratees/<slug:token>/", result.result, name="result"),
    path("ratees/<slug:token>/compare/", compare.compare, name="compare"),
    path("ratees/<slug:token>/feedback/<slug:slug>/", feedback.feedback, name="feedback"),
    path("ratees/<slug:token>/vouch/<int:pk>/", vouch.vouch, name="vouch"),
    path("ratees/<slug:token>/suggest/<slug:slug>/", community.suggest, name="suggest"),
    path("communities/<slug:slug>/", community.community_page, name="community"),
    path("ranking/", ranking.ranking, name="ranking"),
    path("profiles/", saved_queries.saved_queries, name="saved_queries"),
    path("profiles/<int:pk>/", saved_queries.change_saved_query, name="change_saved_query"),
    path("", include("aggregation.pages.disputes.urls")),
]
