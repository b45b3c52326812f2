"""A key as one HTML page that loads nothing. Its script only copies steps that the page already shows."""

from base64 import b64encode
from hashlib import sha256
from html import escape

from boxwise.views.keys.steps import HEADING, Key, KeyStep, Target

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1c2530; background: #fff; overflow-wrap: anywhere;
  max-width: 46rem; margin: 1.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; margin: 0 0 .4rem; }
h2 { font-size: 1.15rem; margin: 1.6rem 0 .4rem; }
h3 { font-size: 1rem; margin: 0 0 .2rem; }
header p { margin: .1rem 0; }
header p, small, #trail { color: #56616e; font-weight: normal; }
a { color: #1f5c99; }
ul { list-style: none; margin: 0; padding: 0; }
section { padding: .5rem; border-top: 1px solid #d5dae0; break-inside: avoid; }
section:target { background: #fdf3d0; }
section li { display: flex; gap: .5rem; margin-left: 1.5rem; }
section li::after { content: ""; flex: 1 0 1rem; height: 1em; border-bottom: 1px dotted #9aa5b1; }
section li > :last-child { order: 1; flex: none; max-width: 60%; }
#guide { margin-top: 1rem; padding: 1rem; border: 1px solid #2f6fad; border-radius: .5rem; background: #f1f6fc; }
#guide h2 { margin: 0 0 .6rem; outline: none; }
#trail { margin: 0 0 .6rem; }
#choices { display: flex; flex-wrap: wrap; gap: .5rem; margin-bottom: 1rem; }
button { font: inherit; padding: .4rem .9rem; cursor: pointer; }
#choices button { border: 1px solid #2f6fad; border-radius: .3rem; color: inherit; background: #fff; }
#choices button:hover { background: #d9e8f7; }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; }
  #guide, main > h2 { display: none; }
  main { margin-top: 1rem; }
  section { padding: .25rem 0; }
  section:target { background: none; }
  a { color: inherit; text-decoration: none; }
}
"""

_SCRIPT = """
const byId = (id) => document.getElementById(id);
const chosen = [];

function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

function choice(lead) {
  const button = element("button", lead.firstChild.textContent);
  button.addEventListener("click", () => move(() => chosen.push(lead)));
  return button;
}

function passed(lead) {
  const box = lead.closest("section").querySelector("bdi");
  return element("li", box.textContent + ": " + lead.firstChild.textContent);
}

function show() {
  const target = chosen.length ? chosen[chosen.length - 1].lastChild : null;
  const step = target ? target.hash && byId(target.hash.slice(1)) : byId("step-1");
  const ending = step ? "" : "S" + target.textContent.slice(1);
  byId("now").textContent = ending || step.querySelector("h3").textContent + ". What does it show?";
  byId("choices").replaceChildren(...Array.from(step ? step.querySelectorAll("li") : [], choice));
  byId("trail").replaceChildren(...chosen.map(passed));
  byId("back").disabled = byId("again").disabled = !chosen.length;
}

function move(change) {
  change();
  show();
  byId("now").focus();
}

byId("back").addEventListener("click", () => move(() => chosen.pop()));
byId("again").addEventListener("click", () => move(() => chosen.splice(0)));
byId("guide").hidden = false;
show();
"""

_GUIDE = """<div id="guide" hidden>
<ul id="trail"></ul>
<h2 id="now" tabindex="-1"></h2>
<div id="choices"></div>
<button id="back">Back</button> <button id="again">Start again</button>
</div>"""


def key_page(key: Key) -> str:
    """A panel that asks one step at a time, above the whole key. Print, or a browser with no scripts, has the key."""
    allowed = f"default-src 'none'; style-src {_digest(_STYLE)}; script-src {_digest(_SCRIPT)}"
    parts = [
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<title>{HEADING}</title>',
        f'<meta http-equiv="Content-Security-Policy" content="{allowed}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<style>{_STYLE}</style>\n</head>\n<body>\n<header>\n<h1>{HEADING}</h1>",
        *(f"<p>{escape(line)}</p>" for line in key.about),
        "</header>",
    ]
    if key.steps:
        parts += [_GUIDE, "<main>\n<h2>The whole key</h2>"]
        parts += [_section(number, step) for number, step in enumerate(key.steps, 1)]
        parts += ["</main>", f"<script>{_SCRIPT}</script>"]
    else:
        parts.append(f"<main><p>Open nothing, and {_target(key.start)}</p></main>")
    return "\n".join([*parts, "</body>\n</html>\n"])


def _section(number: int, step: KeyStep) -> str:
    cost = f" <small>(cost {step.cost})</small>" if step.cost else ""
    leads = "".join(f"\n<li><span>{escape(outcomes)}</span>{_target(target)}</li>" for outcomes, target in step.leads)
    heading = f"<h3>{number}. Open <bdi>{escape(step.box)}</bdi>{cost}</h3>"
    return f'<section id="step-{number}">{heading}<ul>{leads}\n</ul></section>'


def _target(target: Target) -> str:
    return f'<a href="#step-{target}">go to {target}</a>' if isinstance(target, int) else f"<b>{escape(target)}</b>"


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
