from playwright.sync_api import expect

from tests.support.browser import choose, go_to, open_app, settle


def test_stored_results_a_live_run_and_the_comparison(page, app_url):
    open_app(page, f"{app_url}/benchmark")
    charts = page.get_by_test_id("stPlotlyChart")
    expect(charts.first).to_contain_text("Quoted from the paper")
    expect(charts.first).to_contain_text("GraN-LCS")
    expect(page.get_by_test_id("stCode")).to_contain_text("mmb bench --suite paper")
    choose(page, "Metric", "Marks borne out")
    expect(charts.first).not_to_contain_text("Quoted from the paper")

    page.get_by_role("button", name="Run").click()
    expect(charts.nth(1)).to_contain_text("MMB-by-MMB, refined")
    settle(page)

    go_to(page, "Explore")
    page.get_by_role("tab", name="Compare").click()
    expect(page.get_by_text("something hidden drives both")).to_contain_text("V8")
    settle(page)
