// Starts MathJax 3 in QuickJS. The host supplies read(name), which returns one of MathJax's files.
var global = globalThis, console = {log() {}, warn() {}, error() {}};
var MathJax = {
  loader: {
    paths: {mathjax: "."},
    require: name => (0, eval)(read(name)),
    load: ["adaptors/liteDOM", "input/tex-full", "output/svg"],
  },
  tex: {
    packages: {"[-]": ["noerrors", "noundefined", "autoload"]},
    formatError(_, error) { throw new Error(error.message) },
    macros: {
      // A number would make the drawing as wide as a page. These only leave their name in it.
      tag: ["\\cssId{\\tag{#1}}{}", 1], tagstar: ["\\cssId{\\tag*{#1}}{}", 1],
      label: ["\\cssId{\\label{#1}}{}", 1], nonumber: "", notag: "",
      // Common in notes that began as LaTeX.
      bm: ["\\boldsymbol{#1}", 1], emph: ["\\textit{#1}", 1], textsc: ["\\text{#1}", 1],
      vspace: ["", 1], require: ["", 1],
    },
  },
  svg: {fontCache: "none"},
  startup: {typeset: false},
};
MathJax.loader.require("startup.js");

// What MathJax leaves to the page's style sheet.
const style = `<style>
  [data-line], [data-frame] {stroke-width: 70px; fill: none} .mjx-dashed {stroke-dasharray: 140}
  path[data-c] {stroke: none} text {font-family: "New Computer Modern"}
</style>`;

// The SVG's first attribute holds its width, height and depth in ems. It has a margin of 8 em all
// round, or whatever reaches out of its box would be cut off.
function draw(tex, display) {
  const node = MathJax.tex2svg(tex.replace(/\\tag\*/g, "\\tagstar"), {display});
  const svg = MathJax.startup.adaptor.innerHTML(node);
  const box = svg.match(/^[^>]*viewBox="(.*?)"/);
  if (!box) throw new Error("it has no width of its own; number its rows with \\tag");
  const [x, y, w, h] = box[1].split(" ").map(Number);
  const size = [w + h < 40 ? 0 : w, h, y + h].map(length => (length / 1000).toFixed(3)).join(" ");
  const view = [x - 8000, y - 8000, w + 16000, h + 16000].join(" ");
  const head = `<svg data-size="${size}" viewBox="${view}" xmlns="http://www.w3.org/2000/svg">`;
  return [head, style, svg.slice(svg.indexOf(">") + 1)].join(""); // Python cannot read a long sum
}

function number(label, tag) {
  MathJax.startup.input[0].parseOptions.tags.allLabels[label] = {tag, id: ""};
}
