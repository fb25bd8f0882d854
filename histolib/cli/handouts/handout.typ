// The look of a handout, in greys and in the fonts that Typst carries with it. Whatever could be
// too wide or too long for the page is measured, and then shrunk, broken or refused.

#let smallest = 0.5 // the least scale at which type can still be read
#let tallest = 22cm

#let rule() = line(length: 100%, stroke: 0.4pt)
#let part(body) = { parbreak(); body; parbreak() }
#let introduction(body) = block(sticky: true, above: 1.15em, below: 0.95em, par(body))
#let lead(body) = block(sticky: true, above: 1.2em, below: 0.7em, strong(body))
#let typewriter(body) = text(font: "DejaVu Sans Mono", size: 0.85em, body)
#let smaller(body) = text(size: 0.85em, body)

// A block stays on one page if it is short.
#let together(body, ..options) = layout(room => block(
  width: 100%, breakable: measure(body, width: room.width).height > 9cm, ..options, body,
))
#let framed(body, ..options) = block(above: 0.9em, below: 0.9em, together(body, ..options))
#let statement(body) = framed(body, fill: luma(244), stroke: (left: 1.5pt), inset: 7pt)
#let aside(body) = framed(body, stroke: (thickness: 0.5pt, dash: "dashed"), inset: 8pt)

#let for-students = state("for-students", false)
#let exercise(body) = block(above: 1.2em, together({
  body
  context if for-students.get() {
    for _ in range(4) {
      block(above: 7.5mm, below: 0pt, line(length: 100%, stroke: 0.3pt + luma(170)))
    }
  }
}))

#let code(text) = block(
  width: 100%, fill: luma(244), inset: 5pt, below: 5pt, sticky: text.split("\n").len() < 15,
  raw(text, block: true),
)
#let output(text) = block(above: 5pt, together(inset: (left: 5pt), raw(text, block: true)))

#let shrunk(body, width, what) = {
  let size = measure(body)
  let factor = calc.min(1, width / calc.max(size.width, 1pt), tallest / calc.max(size.height, 1pt))
  if factor < smallest { panic(what + " is too large for the page") }
  if factor == 1 { body } else { scale(factor * 100%, reflow: true, box(width: size.width, body)) }
}

// One of MathJax's drawings, measured in ems, in the colour of the text around it. Within a line of
// text it may reach into the leading, as letters do; otherwise it would push the lines apart.
// MathJax's letters are a little thicker than the text's, which a lighter ink makes up for.
#let slack = 0.46
#let tex(path, width, height, depth, alt) = if width == 0 { [] } else { context {
  let above = calc.max(height - depth - slack, 0.683)
  let below = calc.max(depth - slack, 0)
  let svg = bytes(read(path).replace("currentColor", text.fill.lighten(13%).to-hex()))
  box(width: width * 1em, height: (above + below) * 1em, baseline: below * 1em, place(
    top + left, dx: -8em, dy: (above + depth - height - 8) * 1em,
    image(svg, format: "svg", width: (width + 16) * 1em, height: (height + 16) * 1em, alt: alt),
  ))
} }

// A formula that is too wide comes in pieces, between which a line may break.
#let broken(pieces, width) = pieces.map(piece => box(shrunk(piece, width, "a formula"))).join(sym.zws)
#let in-line(cells, pieces, _) = if pieces == () { cells.join() } else {
  context broken(pieces, 0.9 * (page.width - 4.2cm))
}

// Each row is its cells, its pieces and its number. Rows can go on to the next page.
#let aligned(rows) = {
  let count = calc.max(..rows.map(row => row.len()))
  let rows = rows.map(row => row + ([],) * (count - row.len()))
  let widths = range(count).map(i => calc.max(..rows.map(row => measure(row.at(i)).width)))
  rows.map(row => row.zip(widths).enumerate().map(((i, (cell, width))) => {
    if i > 0 and calc.even(i) { h(2em) }
    let gap = h(if count == 1 { 0pt } else { width - measure(cell).width }) + box()
    if calc.even(i) { box() + gap + cell } else { cell + gap }
  }).join())
}
#let shown(..rows) = block(width: 100%, above: 0.95em, below: 0.95em, layout(room => {
  let rows = rows.pos().zip(aligned(rows.pos().map(row => row.first())))
  let rows = rows.map((((_, pieces, (tag,)), whole)) => (whole, pieces, tag))
  let margin = calc.max(..rows.map(((.., tag)) => 1.3 * measure(tag).width))
  let (width, widest) = (room.width - 2 * margin, calc.max(..rows.map(((whole, ..)) => measure(whole).width)))
  let breaks = 0.8 * widest > width and rows.all(((_, pieces, _)) => pieces != ())
  let line(whole, pieces) = if breaks {
    set par(leading: 1.2em, hanging-indent: 1.2em)
    align(left, par(broken(pieces, width - 1.3em.to-absolute())))
  } else { shrunk(box(width: widest + 0.1pt, align(center, whole)), width, "a formula") }
  let height = rows.map(((whole, ..)) => measure(whole).height).sum()
  block(breakable: breaks or height > 6cm, inset: (y: 0.36em), grid(
    columns: (margin, 1fr, margin), align: (left, center, right + horizon), row-gutter: 1.2em,
    ..rows.map(((whole, pieces, tag)) => ([], line(whole, pieces), tag)).flatten(),
  ))
}))

#let sized(path, width, room) = {
  let natural = measure(image(path, width: if width == auto { auto } else { 100pt }))
  let wanted = if width == auto { natural.width } else if type(width) == ratio { width * room } else { width }
  image(path, width: calc.min(wanted, room, 16cm * (natural.width / natural.height)))
}
#let inset-picture(path, width) = box(layout(room => sized(path, width, calc.min(room.width, page.width - 4.2cm))))
#let picture(path, width, caption) = block(width: 100%, breakable: false, above: 1em, below: 1em, {
  set align(center)
  layout(room => sized(path, width, room.width))
  if caption != "" { block(above: 4pt, text(9pt, style: "italic", caption.trim(".", at: end) + ".")) }
})

// Each column gets the width of its longest word, and a share of the rest by its longest line.
#let fitted-table(count, head, cells) = block(width: 100%, above: 1em, below: 1em, layout(room => {
  let (least, most) = ((10pt,) * count, (10pt,) * count)
  for cell in cells {
    let body = text(9pt, cell.body)
    let whole = calc.min(measure(body).width, room.width - 11pt)
    let word = if whole < 45pt { whole } else {
      calc.max(45pt, ..cell.words.map(word => measure(text(9pt, word)).width))
    }
    for x in range(cell.x, cell.x + cell.colspan) {
      least.at(x) = calc.max(least.at(x), (calc.min(word, whole) + 10.5pt) / cell.colspan)
      most.at(x) = calc.max(most.at(x), (whole + 10.5pt) / cell.colspan)
    }
  }
  let factor = calc.min(1, room.width / least.sum())
  if factor < smallest { panic("a table is too wide for the page") }
  let spare = calc.clamp((room.width - least.sum()) / calc.max(most.sum() - least.sum(), 1pt), 0, 1)
  let entry(cell) = {
    let (body, words, ..options) = cell
    table.cell(..options, body)
  }
  set text(9pt * factor)
  set par(justify: false)
  together(align(center, table(
    columns: least.zip(most).map(((a, b)) => factor * (a + spare * (b - a))),
    inset: (x: 5pt * factor, y: 4.5pt),
    stroke: (_, y) => if y > 0 { (top: if y == head { 0.5pt } else { 0.2pt + luma(200) }) },
    ..if head > 0 { (table.header(..cells.filter(cell => cell.y < head).map(entry)),) },
    ..cells.filter(cell => cell.y >= head).map(entry),
  )))
}))

#let handout(title, name, reader, paper, body) = {
  set document(title: name, date: none)
  set page(paper: paper, margin: (x: 2.1cm, top: 1.9cm, bottom: 2.1cm), footer: context {
    set text(8.5pt, fill: luma(70))
    [#title · #if reader == "teacher" [Teacher's copy, with solutions] else [Handout]]
    h(1fr)
    counter(page).display("1 / 1", both: true)
  })
  set text(font: "New Computer Modern", size: 10pt, lang: "en")
  // Ragged right, because inline maths is kept whole and would stretch a justified line.
  set par(leading: 0.66em, spacing: 1.15em)
  set super(typographic: false, size: 0.7em)
  set sub(typographic: false, size: 0.7em)
  show raw: set text(font: "DejaVu Sans Mono")
  show raw.where(block: true): set text(7.5pt)
  set raw(theme: none)
  show regex("\S{45,}"): it => it.text.clusters().map(box).join() // so that it can break
  show heading: set block(above: 1.3em, below: 0.7em)
  show heading.where(level: 1): it => block(
    width: 100%, below: 1em, stroke: (bottom: 0.8pt), inset: (bottom: 8pt), sticky: true,
    text(18pt, it.body),
  )
  show heading.where(level: 2): set text(12.5pt)
  show heading.where(level: 3): set text(10.5pt)
  for-students.update(reader == "student")
  body
}
