from playwright.sync_api import expect


def test_a_ratee_disputes_a_rating_and_the_manager_leaves_it_out(visit):
    ratee, manager, agent = visit("steady"), visit("manager"), visit("agent")
    ratee.follow("My reputation")
    crafts = ratee.page.locator("section", has=ratee.page.get_by_role("heading", name="Example Crafts"))
    crafts.locator("a[href^='/me/accounts/']").first.click()
    ratee.follow("Dispute this rating")
    ratee.page.fill("[name=complaint]", "This order was never placed.")
    ratee.inspect("dispute-open", strict=True)
    ratee.press("Send")
    expect(ratee.page.get_by_text("Waiting for a decision")).to_be_visible()

    agent.look_up("steady@example.com")
    agent.page.locator("a[href*='/feedback/crafts/']").first.click()
    expect(agent.page.get_by_text("Disputed by this person")).to_have_count(1)
    agent.inspect("dispute-marked", strict=True)

    manager.follow("Disputes")
    manager.inspect("dispute-queue", strict=True)
    manager.page.get_by_role("link", name="Decide", exact=True).click()
    manager.page.get_by_label("Leave the rating out").check()
    manager.page.fill("[name=reason]", "We have no such order.")
    manager.inspect("dispute-decide", strict=True)
    manager.press("Save the decision")

    agent.page.reload()
    expect(agent.page.get_by_text("left out after a dispute")).to_have_count(1)
    ratee.page.reload()
    expect(ratee.page.get_by_text("We have no such order.")).to_be_visible()
    ratee.inspect("dispute-decided", strict=True)

    manager.follow("Change the decision")  # The other journeys share this demo.
    manager.page.get_by_label("Keep it").check()
    manager.press("Save the decision")
    agent.page.reload()
    expect(agent.page.get_by_text("left out after a dispute")).to_have_count(0)
