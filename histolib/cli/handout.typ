// The look of a handout. Only greys, and only the fonts that Typst carries with it.

#let horizontalrule = line(length: 100%, stroke: 0.4pt)
#let divider() = horizontalrule

#let code(text) = block(
  width: 100%, fill: luma(244), inset: 5pt, below: 5pt, sticky: text.len() < 900, raw(text, block: true),
)

#let output(text) = block(
  width: 100%, inset: (left: 5pt), above: 5pt, breakable: text.len() > 600, raw(text, block: true),
)

#let picture(path, caption) = block(width: 100%, breakable: false, above: 1em, below: 1em, {
  set align(center)
  layout(page => {
    let wide = image(path, width: 0.86 * page.width)
    if measure(wide).height > 11cm { image(path, height: 11cm) } else { wide }
  })
  if caption != "" { block(above: 4pt, text(9pt, style: "italic", caption + ".")) }
})

#let aside(body) = block(width: 100%, stroke: (thickness: 0.5pt, dash: "dashed"), inset: 8pt, body)

#let exercise(room: true, body) = block(width: 100%, breakable: false, above: 1.2em, {
  body
  if room {
    for _ in range(4) {
      block(above: 7.5mm, below: 0pt, line(length: 100%, stroke: 0.3pt + luma(170)))
    }
  }
})

#let handout(title, reader, paper, body) = {
  set document(title: title, date: none)
  set page(paper: paper, margin: (x: 2.1cm, top: 1.9cm, bottom: 2.1cm), footer: context {
    set text(8.5pt, fill: luma(70))
    [#title · #if reader == "teacher" [Teacher's copy, with solutions] else [Handout]]
    h(1fr)
    counter(page).display("1 / 1", both: true)
  })
  set text(font: "New Computer Modern", size: 10pt, lang: "en")
  // Ragged right, because inline maths is kept whole and would stretch a justified line.
  set par(leading: 0.68em, spacing: 0.95em)
  set table(stroke: none, inset: (x: 5pt, y: 3.5pt))
  set table.hline(stroke: 0.5pt)
  show table: set text(9pt)
  show table: set align(left)
  show table.cell.where(y: 0): strong
  show figure.where(kind: table): set block(breakable: true)
  show table: it => layout(page => block(
    breakable: measure(it, width: page.width).height > 10cm, it,
  ))
  show raw: set text(font: "DejaVu Sans Mono")
  show raw.where(block: true): set text(7.5pt)
  set raw(theme: none)
  show math.equation.where(block: false): box
  show heading: set block(above: 1.3em, below: 0.7em)
  show heading.where(level: 1): it => block(
    width: 100%, below: 1em, stroke: (bottom: 0.8pt), inset: (bottom: 8pt), text(18pt, it.body),
  )
  show heading.where(level: 2): set text(12.5pt)
  show heading.where(level: 3): set text(10.5pt)
  show quote.where(block: true): set block(above: 0.9em, below: 0.9em)
  show quote.where(block: true): it => block(
    width: 100%, fill: luma(244), stroke: (left: 1.5pt), inset: 7pt, breakable: false, it.body,
  )
  body
}
