from playwright.sync_api import expect

from tests.support.browser import go_to, open_app, settle


def test_a_wrong_and_a_right_prediction(page, app_url):
    open_app(page, f"{app_url}/lessons?lesson=stop-rules&screen=1")
    expect(page.get_by_text("After the visit to V5, which stop rule fires")).to_be_visible()
    sentence = page.locator(".mmb .sentence")
    expect(sentence).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("slider")).to_be_in_viewport(ratio=1)
    before = sentence.text_content()
    sentence.click()
    page.keyboard.press("ArrowLeft")
    expect(sentence).not_to_have_text(before)
    for key in ["End", "ArrowRight"]:
        page.keyboard.press(key)
    expect(sentence).to_have_text(before)
    expect(page.get_by_text("four nodes still waiting")).to_have_count(0)

    page.get_by_role("button", name="Stop rule R3", exact=True).click()
    expect(page.get_by_text("You chose Stop rule R3; the run gives None")).to_be_visible()
    expect(sentence).not_to_have_text(before)
    page.get_by_role("button", name="Next question").click()
    expect(page.get_by_text("After the visit to V4")).to_be_visible()
    page.get_by_role("button", name="Stop rule R1", exact=True).click()
    expect(page.get_by_text("Right: Stop rule R1")).to_be_visible()
    expect(sentence).to_contain_text("R1")
    expect(page.get_by_text("four nodes still waiting")).to_be_visible()

    go_to(page, "Graph")
    go_to(page, "Lessons")
    expect(page.get_by_role("button", name="1 of 2 right")).to_be_visible()
    page.get_by_test_id("stButton").get_by_role("button", name="Next", exact=True).click()
    expect(page).to_have_url(f"{app_url}/lessons?lesson=stop-rules&screen=2")


def test_a_teacher_opens_a_lesson_of_her_own(page, app_url):
    open_app(page, f"{app_url}/lessons?lesson=care&screen=99")
    expect(page.get_by_role("alert").first).to_contain_text("This lesson has 5 screens")
    lesson = 'version = 1\ntitle = "Mine"\ngraph = "A -> T"\ntarget = "T"\n[[screen]]\n'
    lesson += 'title = "*Hello*"\ntext = "Look."\nclaims = [{ answer = ["T <-- A"] }]'
    page.get_by_role("button", name="Your own").click()
    file = {"name": "mine.toml", "mimeType": "application/toml", "buffer": lesson.encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("heading", name="*Hello*")).to_be_visible()
    settle(page)
    expect(page.get_by_text("but the run gives ['T o-o A']")).to_be_visible()
