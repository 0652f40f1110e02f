import pandas as pd
import pytest
from playwright.sync_api import expect

from mmb.io import read_graph
from tests.support.browser import go_to, open_app, open_menu, settle
from tests.support.runs import HOSTILE_NAMES


class Editor:
    def __init__(self, page):
        self.page = page
        self.paper = page.get_by_role("application", name="Drawing of the DAG")
        self.status = page.locator(".editor").get_by_role("status")
        self.text = page.get_by_role("textbox", name="The graph as text")
        self.labels = self.paper.locator(".node text")

    def node(self, name):
        return self.paper.locator(f'.node[data-name="{name}"]')

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()

    def centre(self, name):
        box = self.node(name).locator(".body").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, handle, x, y):
        handle.hover()
        self.page.mouse.down()
        self.page.mouse.move(x, y, steps=3)
        self.page.mouse.up()

    def connect(self, cause, effect):
        self.drag(self.node(cause).locator(".handle"), *self.centre(effect))

    def type(self, text):
        self.text.fill(text)
        self.text.press("Control+Enter")
        settle(self.page)


@pytest.fixture
def editor(page, app_url):
    open_app(page, f"{app_url}/graph")
    editor = Editor(page)
    expect(editor.labels).to_have_count(12)
    return editor


def test_drawing_a_dag_and_running_it(page, editor):
    page.get_by_role("button", name="Clear").click()
    expect(editor.labels).to_have_count(0)
    for x, y in [(120, 90), (420, 90), (270, 220), (270, 350)]:
        editor.paper.dblclick(position={"x": x, "y": y})
    for cause, effect in ["AC", "BC", "CD"]:
        editor.connect(cause, effect)
    expect(editor.text).to_have_value("A -> C\nB -> C\nC -> D\n")

    editor.connect("D", "A")
    expect(editor.status).to_contain_text("would close the cycle D → A → C → D")
    expect(editor.paper.locator(".edge")).to_have_count(3)
    expect(editor.paper.locator(".edge.style-conflict")).to_have_count(2)

    editor.node("B").click()
    editor.press("Delete")
    expect(page.get_by_role("img", name="PAG: A o-o C, C o-o D")).to_be_visible()
    editor.press("Undo")
    expect(page.get_by_role("img", name="PAG: A o-> C, B o-> C, C --> D")).to_be_visible()

    editor.node("D").dblclick()
    page.keyboard.type("Result\n")
    editor.press("Target")
    editor.drag(editor.node("Result").locator("text"), editor.centre("A")[0] - 70, 500)
    expect(page.get_by_text("target Result")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Run on Explore").click()
    expect(page.get_by_text("Stop rule R1 ended the search").first).to_be_visible()
    expect(page.get_by_text("C is a direct cause of Result").first).to_be_visible()
    across = {
        name: page.locator(f'.node[data-name="{name}"]').last.bounding_box()["x"]
        for name in ["Result", "A", "C", "B"]
    }
    assert sorted(across, key=across.get) == ["Result", "A", "C", "B"]

    go_to(page, "Graph")
    editor.press("Undo")
    assert editor.centre("Result")[0] == pytest.approx(editor.centre("C")[0], abs=2)


def test_the_keyboard_and_the_text_view(page, editor):
    editor.type("A -> B -> A")
    expect(page.get_by_role("alert")).to_contain_text("cycle")
    expect(editor.labels).to_have_count(12)
    expect(editor.text).to_have_value("A -> B -> A")

    editor.type("A")
    expect(editor.labels).to_have_text(["A"])
    editor.paper.focus()
    for key in ["ArrowRight", "n", "t", "l"]:
        page.keyboard.press(key)
    expect(editor.status).to_contain_text("B is the target, which must be observed")
    for key in ["c", "ArrowRight", "Enter", "l", "ArrowLeft", "a", "r"]:
        page.keyboard.press(key)
    expect(editor.text).to_have_value("A -> B\nA [latent]\n")


def test_names_appear_as_typed_in_the_editor_and_in_pyvis(page, editor):
    quoted = ['"' + name.replace('"', '\\"') + '"' for name in HOSTILE_NAMES]
    editor.type(" -> ".join(quoted))
    expect(editor.labels).to_have_count(len(HOSTILE_NAMES))
    assert sorted(editor.labels.all_text_contents()) == sorted(HOSTILE_NAMES)
    editor.node("<b>x</b>").click()
    editor.press("Target")
    expect(page.get_by_text("target <b>x</b>")).to_be_visible()
    page.get_by_role("button", name="Run on Explore").click()
    expect(page.get_by_role("tab", name="Truth")).to_be_visible()
    settle(page)

    page.get_by_role("tab", name="Truth").click()
    expect(page.get_by_role("cell", name="<b>x</b> o-o a\"b'c")).to_have_count(2)
    page.get_by_role("tab", name="Network").click()
    frame = page.frame_locator("iframe")
    canvas = frame.locator("canvas")
    drawn = (
        "() => Object.values(network.body.nodes).map(n => n.labelModule.lines[0].blocks[0].text)"
    )
    assert sorted(canvas.evaluate(drawn)) == sorted(HOSTILE_NAMES)
    target = (
        "() => network.canvasToDOM(network.getPosition(nodes.get().find(n => n.borderWidth).id))"
    )
    canvas.hover(position=canvas.evaluate(target))
    expect(frame.locator(".vis-tooltip")).to_have_text("<b>x</b>: the target")


def test_a_random_dag_and_its_data_download_and_run(page, editor):
    def download(label):
        with page.expect_download() as started:
            page.get_by_role("button", name=label).click()
        return started.value.path()

    open_menu(page, "Random")
    editor.press("Generate")
    expect(editor.labels).to_have_count(9)
    page.keyboard.press("Escape")
    open_menu(page, "Download")
    dag = read_graph(download("DAGitty").read_bytes())
    page.keyboard.press("Escape")
    open_menu(page, "Simulate")
    table = pd.read_csv(download("Download the data"))
    assert table.shape == (1000, 8)
    assert set(table) == {name for name, latent in dag.nodes(data="latent") if not latent}

    editor.press("Run on these data")
    page.get_by_role("tab", name="Truth").click()
    expect(page.get_by_role("heading", name="Where the data misled")).to_be_visible()
