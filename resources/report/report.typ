// The pages of a PDF report. app/reports/pdf.py supplies the inputs, with files as lists of bytes.

#let report = json(bytes(sys.inputs.report))
#let drawing = image.with(bytes(json(bytes(sys.inputs.drawings))), format: "pdf")
#let colour(name) = rgb(report.theme.at(name))
#let (body, small) = (9.5pt, 8.5pt)
#let (width, height) = report.paper.map(side => side * 1pt)
#let room = width - 2 * report.margin * 1pt

// Text. A control character becomes a space.

#let plain(string) = string.replace(regex("\\p{Cc}"), " ")
#let faint = text.with(fill: colour("faint"))
#let bold = text.with(weight: 500)
#let code = text.with(font: ("DejaVu Sans Mono", ..report.typefaces), size: 0.9em)

#let span(span) = {
  let shown = plain(span.text)
  if span.link != none { shown = link(span.link, text(colour("accent"), shown)) }
  if span.faint { shown = faint(shown) }
  if span.bold { shown = bold(shown) }
  if span.code { code(shown) } else { shown }
}
#let words(words) = if type(words) == str { plain(words) } else { words.map(span).join() }

// Typst breaks no word, so an empty box goes between the letters of one that is wider than this.
#let breaking(widest, content) = {
  show regex("[^ ]{6,}"): word => context {
    if measure(word).width > widest { word.text.clusters().join(box()) } else { word }
  }
  content
}

// Blocks.

#let tinted(tint, content) = block(width: 100%, fill: colour(tint), inset: (x: 8pt, y: 5pt), content)

#let captioned(picture, caption) = block(width: 100%, breakable: false, {
  align(center, picture)
  block(above: 4pt, faint(size: small, plain(caption)))
})

// Its lettering shrinks, to no less than 7 points, so that no line need wrap.
#let listing(source) = context {
  let lines = source.split("\n").map(line => code(plain(line))).join(linebreak())
  let fitting = body * ((room - 17pt) / calc.max(measure(lines).width, 1pt))
  block(breakable: false, tinted("panel", text(calc.max(calc.min(body, fitting), 7pt), lines)))
}

#let data-table(head, rows, numbers, marked) = text(small, context {
  let padding = 6pt
  let head = head.map(cell => bold(words(cell)))
  let rows = rows.map(row => row.map(words))
  let natural = measure(table(columns: head.len(), inset: padding, ..head, ..rows.flatten())).width
  let spare = calc.max(calc.min((room - natural) / head.len(), 24pt), 0pt)
  // A column that is squeezed is left at least this wide.
  let share = room / head.len() - 2 * padding
  let is-long(content) = measure(content).width > 8 * share
  let cell(content) = table.cell(
    breakable: is-long(content),
    if natural > room { breaking(share, content) } else { content },
  )
  // Two empty columns follow. One takes the tints and rules out to the margin. The other's cells
  // span the first three rows and the last three, so that a page break does not part them.
  let count = rows.len()
  let spans = if rows.flatten().any(is-long) { (1,) * count } else if count < 6 {
    range(count).map(n => if n == 0 { count } else { 0 })
  } else { (3, 0, 0, ..(1,) * (count - 6), 3, 0, 0) }
  let holder(span) = if span == 1 { ([],) } else if span > 1 {
    (table.cell(rowspan: span, breakable: false)[],)
  }
  set par(leading: 0.32em)
  block(below: 10pt, table(
    columns: (auto,) * head.len() + (1fr, 0pt),
    inset: (x, _) => if x >= head.len() { 0pt } else if x in numbers {
      (left: padding + spare, right: padding, y: 4.3pt)
    } else { (left: padding, right: padding + spare, y: 4.3pt) },
    align: (x, _) => if x in numbers { right } else { left },
    fill: (_, y) => if y == 0 { colour("hover") } else if y - 1 == marked { colour("selected") },
    stroke: (_, _) => (bottom: 0.5pt + colour("border")),
    table.header(..head.map(cell), [], []),
    ..for (row, span) in rows.zip(spans) { (..row.map(cell), [], ..holder(span)) },
  ))
})

#let kinds = (
  Heading: it => heading(level: if it.minor { 2 } else { 1 }, plain(it.text)),
  Paragraph: it => par(words(it.words)),
  Notice: it => tinted("warning_tint", plain(it.text)),
  Code: it => listing(it.text),
  Listing: it => {
    let items = it.items.map(words)
    if it.start == none { list(..items) } else { enum(start: it.start, ..items) }
  },
  Grid: it => data-table(it.head, it.rows, it.numbers, it.marked),
  Sketch: it => captioned(drawing(page: it.page), it.caption),
  Plots: it => block(spacing: 7pt, drawing(page: it.page, width: 100%)),
  Picture: it => {
    let (across, down) = it.size
    let scale = calc.min(room / across, 250pt / down, 0.35pt)
    captioned(image(bytes(it.png), width: across * scale), it.caption)
  },
)

// Pages.

#let shortened(string, widest) = {
  let letters = string.clusters()
  let count = 0
  while count < letters.len() and measure(letters.slice(0, count + 1).join()).width <= widest {
    count += 1
  }
  letters.slice(0, count).join() + if count < letters.len() { "…" }
}

#let footer = faint(size: small, {
  line(length: 100%, stroke: 0.5pt + colour("border"))
  block(above: 6pt, {
    context shortened(plain(report.title), room - 90pt)
    h(1fr)
    context [Page #here().page()]
    if report.is_whole { context [ of #counter(page).final().first()] }
  })
})

#set document(title: plain(report.title), author: if report.author == none { () } else {
  plain(report.author)
})
#set page(
  width: width,
  height: height,
  margin: (x: report.margin * 1pt, top: 54pt, bottom: 58pt),
  footer: footer,
  footer-descent: 13pt,
)
#set text(body, colour("ink"), font: report.typefaces, fallback: false, ligatures: false)
#set text(top-edge: 0.84em, bottom-edge: -0.16em, overhang: false)
#set par(leading: 0.42em, spacing: 11pt)
#set list(indent: 2pt, body-indent: 11pt, spacing: 6pt)
#set enum(indent: 2pt, body-indent: 7pt, spacing: 6pt)
#show heading: set text(weight: 500)
#show heading.where(level: 1): set text(13.5pt)
#show heading.where(level: 1): set block(above: 22pt, below: 8pt)
#show heading.where(level: 2): set text(10pt)
#show heading.where(level: 2): set block(above: 14pt, below: 7pt)

#breaking(room - 16pt, {
  par(bold(size: 21pt, plain(report.title)))
  block(above: 7pt, faint(plain(report.byline)))
  block(above: 9pt, line(length: 100%, stroke: 1.2pt + colour("accent")))
  for each in report.blocks { kinds.at(each.kind)(each) }
})
