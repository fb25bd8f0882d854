// The look of a handout, in greys and in the fonts that Typst carries with it. Whatever could be
// too wide or too long for the page is measured, and then shrunk, broken or refused.

#let smallest = 0.5 // the least scale at which type can still be read
#let tallest = 22cm
#let side-margin = 2.1cm
#let slide-margin = 5mm
#let on-slide() = page.width > page.height
#let text-width() = page.width - 2 * if on-slide() { slide-margin } else { side-margin }

// On a slide, which is 9 cm high, no type is smaller than 1/25 of that.
#let least-on-slide = 10.3pt
#let small-type() = if on-slide() { least-on-slide } else { 9pt }

#let rule() = line(length: 100%, stroke: 0.4pt)
#let part(body) = { parbreak(); body; parbreak() }
#let lead-in(body) = block(sticky: true, width: 100%, body) // stays with what follows
#let lead(body) = block(sticky: true, above: 1.2em, below: 0.7em, strong(body))
#let smaller(body) = context text(size: if on-slide() { least-on-slide } else { 0.85em }, body)
#let typewriter(body) = text(font: "DejaVu Sans Mono", smaller(body))

// A block stays on one page if it is short.
#let together(body, short: 9cm, ..options) = layout(room => block(
  width: 100%, ..options, body,
  breakable: measure(body, width: room.width).height > if on-slide() { 6cm } else { short },
))
#let framed(body, ..options) = block(above: 0.9em, below: 0.9em, together(body, ..options))
#let statement(body) = framed(body, fill: luma(244), stroke: (left: 1.5pt), inset: 7pt)
#let aside(body) = framed(body, stroke: (thickness: 0.5pt, dash: "dashed"), inset: 8pt)

#let ruling = 7.5mm
#let with-room(lines, body) = block(above: 1.2em, together(short: 9cm + lines * ruling, {
  body
  block(breakable: false, above: 0pt, for _ in range(lines) {
    v(ruling)
    block(spacing: 0pt, line(length: 100%, stroke: 0.3pt + luma(170)))
  })
}))

#let name-line() = block(above: 1.6em, below: 1.6em, [Name: #box(width: 9cm, rule())])

#let code(text, sticky: false) = block(
  sticky: sticky, below: if sticky { 5pt } else { auto },
  together(short: 11cm, fill: luma(244), inset: 5pt, raw(text, block: true)),
)
#let output(text) = context block(
  above: if on-slide() { 1.2em } else { 5pt }, together(inset: (left: 5pt), raw(text, block: true)),
)

#let shrunk(body, width, what) = {
  let size = measure(body)
  let height = if on-slide() { 6.5cm } else { tallest }
  let factor = calc.min(1, width / calc.max(size.width, 1pt), height / calc.max(size.height, 1pt))
  if factor < smallest { panic(what + " is too large for the page") }
  if factor == 1 { body } else { scale(factor * 100%, reflow: true, box(width: size.width, body)) }
}

// One of MathJax's drawings, measured in ems, in the colour of the text around it. Within a line of
// text it may reach into the leading, as letters do; otherwise it would push the lines apart.
// MathJax's letters are a little thicker than the text's, which a lighter ink makes up for.
#let slack = 0.46 // how far it may reach
#let capital-height = 0.683
#let svg-margin = 8 // as in mathjax.js
#let tex(path, width, height, depth, alt) = if width == 0 { [] } else { context {
  let ascent = height - depth
  let above = calc.max(ascent - slack, capital-height)
  let below = calc.max(depth - slack, 0)
  let ink = text.fill.lighten(13%).to-hex()
  let drawing = image(
    bytes(read(path).replace("currentColor", ink)), format: "svg", alt: alt,
    width: (width + 2 * svg-margin) * 1em, height: (height + 2 * svg-margin) * 1em,
  )
  box(
    width: width * 1em, height: (above + below) * 1em, baseline: below * 1em,
    place(top + left, dx: -svg-margin * 1em, dy: (above - ascent - svg-margin) * 1em, drawing),
  )
} }

// A formula that is too wide comes in pieces, between which a line may break.
#let broken(pieces, width) = pieces.map(piece => box(shrunk(piece, width, "a formula"))).join(sym.zws)
#let in-line(cells, pieces, _) = if pieces == () { cells.join() } else {
  context broken(pieces, 0.9 * text-width())
}

// Join each row's cells into a line, as LaTeX's align does: the columns come in pairs, whose
// first is set to the right and whose second to the left.
#let aligned(rows) = {
  let count = calc.max(..rows.map(row => row.len()))
  let rows = rows.map(row => row + ([],) * (count - row.len()))
  let widths = range(count).map(i => calc.max(..rows.map(row => measure(row.at(i)).width)))
  let padded(i, cell) = {
    let spare = if count == 1 { 0pt } else { widths.at(i) - measure(cell).width }
    let gap = h(spare) + box() // the empty boxes keep a gap at either end of the line
    if i > 0 and calc.even(i) { h(2em) }
    if calc.even(i) { box() + gap + cell } else { cell + gap }
  }
  rows.map(row => row.enumerate().map(((i, cell)) => padded(i, cell)).join())
}

// A displayed formula. Each row is its cells, its pieces and its number.
#let set-apart(body) = context {
  let (above, below) = if on-slide() { (0.85em, 0.6em) } else { (0.95em, 0.95em) }
  block(width: 100%, above: above, below: below, body)
}
#let shown(..rows) = set-apart(layout(room => {
  let wholes = aligned(rows.pos().map(((cells, _, _)) => cells))
  let pieces = rows.pos().map(((_, pieces, _)) => pieces)
  let numbers = rows.pos().map(((_, _, (number,))) => number)

  let margin = 1.3 * calc.max(..numbers.map(number => measure(number).width))
  let width = room.width - 2 * margin
  let widest = calc.max(..wholes.map(whole => measure(whole).width))
  let height = wholes.map(whole => measure(whole).height).sum()
  // Shrinking to four fifths reads better than breaking, but not from the back of a room.
  let scale = if on-slide() { least-on-slide / text.size } else { 0.8 }
  let breaks = scale * widest > width and pieces.all(row => row != ())

  let line(i) = if breaks {
    set par(leading: 1.2em, hanging-indent: 1.2em)
    align(left, par(broken(pieces.at(i), width - 1.3em.to-absolute())))
  } else {
    shrunk(box(width: widest + 0.1pt, align(center, wholes.at(i))), width, "a formula")
  }
  block(breakable: breaks or height > 6cm, inset: (y: 0.36em), grid(
    columns: (margin, 1fr, margin), align: (left, center, right + horizon), row-gutter: 1.2em,
    ..range(wholes.len()).map(i => ([], line(i), numbers.at(i))).flatten(),
  ))
}))

// A picture at the width that it asks for, as far as the room and the page's height allow.
#let tallest-picture = 16cm
#let sized(path, width, room) = {
  let natural = measure(image(path, width: if width == auto { auto } else { 100pt }))
  let wanted = width
  if width == auto { wanted = natural.width }
  if type(width) == ratio { wanted = width * room }
  let height = if on-slide() { 6.5cm } else { tallest-picture }
  image(path, width: calc.min(wanted, room, height * (natural.width / natural.height)))
}
#let inset-picture(path, width) = box(layout(room => sized(path, width, calc.min(room.width, text-width()))))
#let on-paper(path, width, caption) = block(width: 100%, breakable: false, above: 1em, below: 1em, {
  set align(center)
  layout(room => sized(path, width, room.width))
  if caption != none { block(above: 4pt, text(9pt, style: "italic", caption)) }
})
// On a slide, a picture takes all the room that the text leaves, and at least 3 cm.
#let filling(path, caption) = {
  block(height: 3cm, above: 0.5em, below: 0pt, sticky: true)
  block(width: 100%, height: 1fr, above: 0pt, below: 0pt, layout(room => {
    let words = if caption != none { text(least-on-slide, style: "italic", caption) }
    let whole = grid(
      columns: 100%, rows: (1fr, auto), row-gutter: 4pt, align: center + horizon,
      image(path, width: 100%, height: 100%, fit: "contain"), words,
    )
    place(top, dy: -3cm, block(height: room.height + 3cm, whole))
  }))
}
#let picture(path, width, caption) = context {
  if on-slide() { filling(path, caption) } else { on-paper(path, width, caption) }
}

// The least width of each column, from its longest word, and the most, from its longest line.
#let column-widths(count, cells, room) = {
  let padding = 10.5pt
  let short = 45pt // a cell that is narrower is never broken
  let least = (10pt,) * count
  let most = (10pt,) * count
  for cell in cells {
    let whole = measure(text(small-type(), cell.body), width: room - 11pt).width
    let word = calc.max(short, ..cell.words.map(word => measure(text(small-type(), word)).width))
    for x in range(cell.x, cell.x + cell.colspan) {
      least.at(x) = calc.max(least.at(x), (calc.min(word, whole) + padding) / cell.colspan)
      most.at(x) = calc.max(most.at(x), (whole + padding) / cell.colspan)
    }
  }
  (least, most)
}

// Each column gets its least width, and a share of what is spare. The first `head` rows repeat.
#let fitted-table(count, head, cells) = block(width: 100%, above: 1em, below: 1em, layout(room => {
  let (least, most) = column-widths(count, cells, room.width)
  let factor = calc.min(1, room.width / least.sum())
  if factor < smallest { panic("a table is too wide for the page") }
  let spare = calc.clamp((room.width - least.sum()) / calc.max(most.sum() - least.sum(), 1pt), 0, 1)
  let entry(cell) = {
    let (body, words, ..options) = cell
    table.cell(..options, body)
  }
  set text(small-type() * factor)
  set par(justify: false)
  together(align(center, table(
    columns: least.zip(most).map(((a, b)) => factor * (a + spare * (b - a))),
    inset: (x: 5pt * factor, y: 4.5pt),
    stroke: (_, y) => if y > 0 { (top: if y == head { 0.5pt } else { 0.2pt + luma(200) }) },
    ..if head > 0 { (table.header(..cells.filter(cell => cell.y < head).map(entry)),) },
    ..cells.filter(cell => cell.y >= head).map(entry),
  )))
}))

#let marginal(body) = text(8.5pt, fill: luma(70), body)
#let margins = (x: side-margin, top: 1.9cm, bottom: 2.1cm)

// The top margin grows by the height of the course's line, which may wrap.
#let headed(course, body) = if course == "" { body } else { context {
  let head = marginal(course)
  let height = measure(head, width: text-width()).height
  set page(header: head, header-ascent: 6mm, margin: margins + (top: margins.top + height))
  body
} }

#let lettering(size, code-size, body) = {
  set text(font: "New Computer Modern", size: size, lang: "en")
  // Ragged right, because inline maths is kept whole and would stretch a justified line.
  set par(leading: 0.66em, spacing: 1.15em)
  set super(typographic: false, size: 0.7em)
  set sub(typographic: false, size: 0.7em)
  show raw: set text(font: "DejaVu Sans Mono")
  show raw.where(block: true): set text(code-size)
  set raw(theme: none)
  show regex("\S{45,}"): it => it.text.clusters().map(box).join() // so that it can break
  show heading: set block(above: 1.3em, below: 0.7em)
  show heading.where(level: 1): it => block(
    width: 100%, below: 1em, stroke: (bottom: 0.8pt), inset: (bottom: 8pt), sticky: true,
    text(18pt, it.body),
  )
  show heading.where(level: 2): set text(1.25 * size)
  show heading.where(level: 3): set text(1.05 * size)
  body
}

#let handout(title: [], name: "", edition: "", paper: "a4", course: "", body) = {
  set document(title: name, date: none)
  set page(paper: paper, margin: margins, footer: context marginal({
    [#title · #edition]
    h(1fr)
    counter(page).display("1 / 1", both: true)
  }))
  lettering(10pt, 7.5pt, headed(course, body))
}

// What does not fit on a slide goes on to another page, under the same title.
#let slide(title, body) = page(body, header: grid(
  columns: (1fr, auto), align: bottom, column-gutter: 1em,
  text(14pt, weight: "bold", title),
  text(least-on-slide, fill: luma(70), context counter(page).display()),
))

// The course's line stands on the first slide only.
#let deck(title: [], name: "", edition: "", paper: "", course: "", body) = {
  set document(title: name, date: none)
  set page(
    width: 16cm, height: 9cm, margin: (x: slide-margin, top: 12mm, bottom: 4mm),
    header-ascent: 4mm,
    foreground: context if counter(page).get() == (1,) {
      place(top + left, dx: slide-margin, dy: 3mm, box(width: 14cm, text(least-on-slide, course)))
    },
  )
  lettering(12pt, least-on-slide, { set par(spacing: 0.95em); body })
}
