import pytest
from playwright.sync_api import expect

from tests.system.installation import eventually


def changed(agent, act):
    """Do something in the settings, and wait for the answer to be drawn again."""
    before = agent.page.url
    act()
    agent.page.wait_for_url(lambda url: url != before)


def test_an_agent_weighs_what_matters_and_keeps_it(visit, demo):
    stranger = visit()
    for name, url in {
        "home-signed-out": "/",
        "sign-in": "/accounts/login/",
        "sign-up": "/accounts/signup/",
    }.items():
        stranger.page.goto(url)
        stranger.inspect(name, strict=True)

    agent = visit("agent")
    page = agent.page
    agent.inspect("home", strict=True)
    agent.follow("Good here, bad there")
    expect(page.locator(".verdict")).to_contain_text("The communities disagree")
    expect(page.locator("#verdict")).to_contain_text("chance that the next deal goes well")
    page.click("#why summary")
    agent.inspect("result", strict=True)

    balanced = agent.score
    page.evaluate("window.notReloaded = true")
    slider = page.get_by_role("slider", name="Weight of Example Bazaar")
    changed(agent, lambda: slider.press("End"))
    assert agent.score < balanced
    expect(slider).to_be_focused()
    expect(page.locator("#why")).to_have_attribute("open", "")
    assert page.evaluate("window.notReloaded")
    query = '{"communities": {"bazaar": {"weight": 5}}}'
    assert agent.score == pytest.approx(
        demo.run("score", "two-faced@example.com", "--query", query, "--json")["score"]
    )

    page.set_viewport_size({"width": 360, "height": 500})
    changed(agent, lambda: slider.press("Home"))
    page.get_by_text("Save this query").scroll_into_view_if_needed()
    expect(page.locator("#global-score")).not_to_be_in_viewport()
    expect(page.locator("#running")).to_be_in_viewport(ratio=1)
    expect(page.locator("#running")).to_contain_text(f"Score {agent.score:.2f}")
    expect(page.locator("#running .level")).to_have_text(page.inner_text("#verdict .level"))
    expect(page.get_by_text("Example Bazaar is left out")).to_be_visible()
    page.set_viewport_size({"width": 1280, "height": 900})
    changed(agent, lambda: slider.press("End"))

    by_weights = agent.score
    page.get_by_text("Model and its parameters").click()
    changed(agent, lambda: page.get_by_label("Combine communities").select_option("evidence"))
    assert agent.score > by_weights  # The good record is the longer one.

    agent.expects_refusal = True
    page.fill("[name='params.time_weight']", "0.9")
    expect(page.locator("#answer")).to_contain_text("must add up to at most 1")
    agent.inspect("result-refused", strict=True)
    changed(agent, lambda: page.select_option("[name=model]", "advisors"))
    expect(page.locator("[name='params.time_weight']")).to_have_count(0)
    agent.inspect("result-personal", strict=True)
    changed(agent, lambda: page.select_option("[name=model]", "mean"))

    page.get_by_text("Save this query").click()
    page.fill("[name=query_name]", "Bazaar first")
    page.check("[name=as_default]")
    page.press("[name=query_name]", "Enter")
    expect(page.get_by_text("Saved as")).to_be_visible()
    saved, link = agent.score, page.url
    agent.look_up("two-faced@example.com")
    friend = visit("manager")
    friend.page.goto(link)
    assert agent.score == friend.score == saved

    page.goto("/profiles/")
    agent.inspect("saved-queries", strict=True)
    agent.press("Delete")


def test_the_demos_stories_come_out_as_told(visit):
    agent = visit("agent")
    for name, preset, gap in (
        ("cheat", "Large purchase", "good past"),
        ("propped", "Sceptical", "may be fake"),
    ):
        agent.look_up(f"{name}@example.com")
        agent.inspect(f"result-{name}", strict=True)
        expect(agent.page.locator(".verdict .score-gap")).to_contain_text(gap)
        balanced, verdict = agent.score, agent.page.inner_text("#verdict")
        assert "Good" not in verdict
        agent.follow(preset)
        assert agent.page.inner_text("#verdict") == verdict
        assert agent.score < 0.5 < 0.75 < balanced
    agent.look_up("turned@example.com")
    expect(agent.page.locator("#verdict")).to_contain_text("Poor")
    expect(agent.page.locator(".reasons")).to_contain_text("is usual in this community")
    agent.inspect("result-turned", strict=True)
    agent.look_up("newcomer@example.com")
    expect(agent.page.locator("#verdict")).to_contain_text("Unproven")
    agent.inspect("result-newcomer", strict=True)
    agent.page.goto(agent.page.url + '?q={"role":"buyer"}')
    expect(agent.page.locator(".verdict")).to_contain_text("No data")
    agent.inspect("result-no-data", strict=True)


def test_the_pages_around_a_result(visit, demo):
    agent = visit("agent")
    page = agent.page
    agent.look_up("steady@example.com")
    assert agent.score > 0.9
    expect(page.locator("#verdict")).to_contain_text("Good")
    agent.inspect("result-steady", strict=True)
    page.set_viewport_size({"width": 360, "height": 560})
    for figure in "#verdict", "#global-score":
        expect(page.locator(figure)).to_be_in_viewport(ratio=1)
    result = page.url
    for name in "compare", "suggest":
        page.click("#why summary")
        page.locator(f"#why a[href*='/{name}/']").first.click()
        agent.inspect(name, strict=True)
        page.goto(result)
    agent.follow("Read 152 ratings")
    page.get_by_label("Role").select_option("buyer")
    agent.press("Filter")
    expect(page.locator(".ratings li")).to_contain_text(["as a buyer"] * 12)
    agent.inspect("feedback", strict=True)
    agent.follow("Show all")
    expect(page.locator(".ratings li")).to_have_count(50)
    agent.follow("Back to the result")
    agent.follow("Rank against others")
    page.fill(
        "[name=candidates]",
        "cheat@example.com\nnewcomer@example.com\n" + page.input_value("[name=candidates]"),
    )
    agent.press("Rank them")
    expect(page.locator(".scored-rows li").first).to_contain_text("steady@example.com")
    agent.inspect("ranking", strict=True)

    eventually(lambda: page.goto("/communities/bazaar/") and page.locator("#ranking").count())
    expect(page.locator("#verdicts .level")).to_contain_text(["Good", "Caution", "Poor", "Unproven"])
    agent.inspect("community", strict=True)
    page.goto("/keys/")
    page.fill("[name=password]", demo.password)
    agent.press("Make a key")
    agent.inspect("keys", strict=True)
    agent.follow("Read the API reference")
    expect(page.get_by_text("/api/v1/reputation/batch")).to_be_visible()
    page.get_by_text("/api/v1/reputation", exact=True).click()
    expect(page.get_by_role("heading", name="Request body")).to_be_visible()
    agent.inspect("api-reference")

    agent.expects_refusal = True
    page.goto(result + '?q={"model":"nonesuch"}')
    agent.inspect("bad-query", strict=True)
    page.goto("/keys/")
    page.context.clear_cookies(name="csrftoken")
    page.fill("[name=password]", demo.password)
    agent.press("Make a key")
    expect(page.get_by_role("heading", name="This form has expired")).to_be_visible()
    agent.inspect("form-expired", strict=True)
    agent.look_up("nobody@example.com")
    agent.inspect("nobody", strict=True)
    page.goto("/nowhere")
    agent.inspect("404", strict=True)


def test_the_result_page_works_without_javascript(visit):
    agent = visit("agent", java_script_enabled=False)
    agent.look_up("two-faced@example.com")
    agent.page.get_by_role("checkbox", name="Example Bazaar").uncheck()
    agent.press("Update")
    expect(agent.page.locator("[data-community=bazaar]")).to_contain_text("Left out")
    assert agent.score == float(agent.page.get_attribute("[data-community=crafts] .local-score", "value"))
