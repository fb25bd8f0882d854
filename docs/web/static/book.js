// What Sphinx and the theme leave to us: sliders, enlarged figures, formulas that fit, the marks of
// a search, and the reader's place on a page that grows as MathJax sets it.
"use strict";

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const all = (selector) => [...document.querySelectorAll(`.bd-article ${selector}`)];
const written = (value) => (typeof value === "number" ? String(value).replace("-", "−") : value);

function control({ label, values, first }) {
  if (typeof values[0] === "string") {
    const input = element("select", {}, ...values.map((value, i) => new Option(value, i)));
    input.value = first;
    return { input, row: element("label", {}, element("span", {}, label), input) };
  }
  const input = element("input", { type: "range", min: 0, max: values.length - 1, value: first });
  const number = element("span", { className: "value", ariaHidden: "true" });
  const tell = () => (number.textContent = input.ariaValueText = written(values[input.value]));
  input.addEventListener("input", tell);
  tell();
  return { input, row: element("label", {}, element("span", {}, label), input, number) };
}

function enliven(figure) {
  const { folder, controls } = JSON.parse(figure.dataset.slider);
  const [image, caption] = ["img", "figcaption"].map((tag) => figure.querySelector(tag));
  const still = image.alt;
  const made = controls.map(control);
  made.forEach(({ input }) => (input.autocomplete = "off")); // `restore` also renews the picture
  const panel = element("div", { className: "controls" }, ...made.map(({ row }) => row));
  // The caption waits for its picture, and the old picture is dimmed until then.
  let next = still;
  const tell = (text) => {
    caption.textContent = `${(image.alt = text)}.`;
    figure.ariaBusy = "false";
  };
  image.addEventListener("load", () => tell(next));
  image.addEventListener("error", () => tell("This picture could not be loaded"));
  panel.addEventListener("input", () => {
    const position = made.map(({ input }) => Number(input.value));
    const settings = controls.map((c, i) => `${c.label} = ${written(c.values[position[i]])}`);
    const moved = controls.some((c, i) => c.first !== position[i]);
    next = moved ? `The picture for ${settings.join(", ")}` : still;
    figure.ariaBusy = "true";
    image.src = image.parentElement.href = `${folder}/${position.join("-")}.png`;
  });
  figure.prepend(panel);
}

// The enlarged figure is a step in the history, so that Back closes it and leaves the page as it was.
function enlarge(figure) {
  const { src, alt } = figure.querySelector("img");
  const dialog = element(
    "dialog",
    { className: "enlarged", ariaLabel: alt },
    element("button", { type: "button", ariaLabel: "Close" }, "×"),
    element("div", { tabIndex: 0 }, element("img", { src, alt, className: "dark-light" })),
    element("p", {}, `${alt}.`),
  );
  // The place is kept by the figure, since turning a phone moves all the text above it.
  const share = figure.getBoundingClientRect().top / innerHeight;
  const comeBack = () => {
    dialog.close();
    // Afterwards, since the browser may first go to the address's anchor.
    requestAnimationFrame(() => {
      const top = figure.getBoundingClientRect().top - share * innerHeight;
      scrollBy({ top, behavior: "instant" });
    });
  };
  dialog.addEventListener("click", () => dialog.close());
  window.addEventListener("popstate", comeBack, { once: true });
  dialog.addEventListener("close", () => {
    dialog.remove();
    if (history.state?.enlarged) history.back();
  });
  document.body.append(dialog);
  history.pushState({ enlarged: true }, "");
  dialog.showModal();
}

// What cannot wrap is shrunk, down to a size that can still be read. Below that it scrolls, and so
// does a table.
function fit() {
  const formulas = all("span.math:not(table *)");
  formulas.forEach((formula) => (formula.style.fontSize = ""));
  // A little room is left for a full stop.
  const ratios = formulas.map((formula) => {
    const box = formula.closest(".display, p, li, div");
    return (box.clientWidth - 12) / formula.getBoundingClientRect().width;
  });
  formulas.forEach((formula, i) => {
    if (ratios[i] < 1) formula.style.fontSize = `${Math.max(ratios[i], 0.5)}em`;
  });
}

// Mark the phrase that was searched for, or else its words, and return the first mark. Sphinx's own
// marking never starts under this theme, and would break formulas that are not yet set.
function mark(query) {
  const article = document.querySelector(".bd-article");
  const text = article.textContent.toLowerCase();
  const marks = () => all(".highlighted:not(mjx-container *)");
  const phrase = query.toLowerCase().trim().replace(/^\w+\.(?=[a-z])/, ""); // less an "hl."
  _highlightText(article, phrase, "highlighted");
  const words = marks().length ? [] : splitQuery(phrase);
  for (const word of words.filter((word) => !stopwords.has(word))) {
    const term = text.includes(word) ? word : new Stemmer().stemWord(word);
    _highlightText(article, term, "highlighted");
  }
  return marks().find((one) => !one.closest("details")) ?? marks()[0];
}

function reveal(place) {
  for (let fold = place.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  place.scrollIntoView({ behavior: "instant", block: place.id ? "start" : "center" });
}

const target = () => document.getElementById(decodeURIComponent(location.hash.slice(1)));
const inputs = () => all(".controls :is(input, select)");

// A browser may load the page afresh on Back. It then finds neither the place nor the open folds.
function remember() {
  const values = inputs().map((input) => input.value);
  const folds = all("details").map((fold) => fold.open);
  sessionStorage.setItem(location.href, JSON.stringify({ values, folds, top: scrollY }));
}

function restore({ values, folds, top }) {
  inputs().forEach((input, i) => {
    input.value = values[i];
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  all("details").forEach((fold, i) => (fold.open = folds[i]));
  fit();
  scrollTo({ top, behavior: "instant" });
}

all("figure[data-slider]").forEach(enliven);

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link) return;
  const wantsNewTab = event.ctrlKey || event.metaKey || event.shiftKey;
  if (link.matches(".picture a:has(img)") && !wantsNewTab) {
    event.preventDefault();
    enlarge(link.closest(".picture"));
  } else if (link.closest("#search-results")) {
    const box = link.closest("dialog")?.querySelector("input[name=q]");
    const query = box?.value ?? new URLSearchParams(location.search).get("q");
    link.search = new URLSearchParams({ mark: query });
  }
  link.closest("dialog")?.close(); // a phone's drawers
});

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  fit();
  const query = new URLSearchParams(location.search).get("mark");
  const firstMark = query?.trim() && mark(query);
  const isReturn = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  const left = isReturn && JSON.parse(sessionStorage.getItem(location.href));
  // Typesetting has moved the text since the browser went to the address's place.
  const place = target() ?? firstMark;
  if (left) restore(left);
  else if (place) reveal(place);

  document.documentElement.dataset.typeset = "done";
  window.addEventListener("pagehide", remember);
  window.addEventListener("hashchange", () => target()?.closest("details") && reveal(target()));
  window.addEventListener("resize", fit);
  document.addEventListener("toggle", fit, true);
});
