"""Pages and search results in the HTML that Qt lays out. Its style is themes/manual.css."""

import re
from collections.abc import Callable, Sequence
from html import escape
from urllib.parse import quote

from app.reports.manual.pages import Place, parse, parser
from app.reports.manual.search import Hit

_MOST_HITS = 40


def page_html(page: Place, picture: Callable[[Place], str | None]) -> str:
    """`picture` gives the tag that shows a file, or None if it cannot be shown."""
    tokens = parse(page)
    for token in tokens:
        linked = False
        for child in token.children or ():
            linked = child.type == "link_open" or (linked and child.type != "link_close")
            if child.type == "image":
                source = str(child.attrs["src"])
                tag = picture(page.follow(source))
                if tag and not linked:
                    tag = f'<a href="{escape(source)}">{tag}</a>'
                child.type, child.content = "html_inline", tag or escape(child.content)
        if token.type == "table_open":
            token.attrs = {"class": "grid", "width": "99.7%", "cellspacing": "0"}  # 100 overflows
        elif token.type == "th_open":
            token.attrs.setdefault("style", "text-align:left")
    markdown = parser()
    html: str = markdown.renderer.render(tokens, markdown.options, {})
    # Qt sets the size of a true heading itself, and pads nothing but a table's cells.
    html = re.sub(
        r'<(h\d) id="(.*?)">(.*?)</\1>', r'<p class="\1"><a name="\2">\3</a></p>', html, flags=re.S
    )
    block = r'<table class="code" width="100%"><tr><td class="code"><pre>\1</pre></td></tr></table>'
    html = re.sub(r"<pre><code[^>]*>(.*?)\n?</code></pre>", block, html, flags=re.S)
    # A line's spacing is a share of its height, which would leave a gap under a picture.
    return re.sub(r"(?:<p>)?(<a [^>]*><img [^>]*></a>)", r'<p class="picture">\1', html)


def hits_html(query: str, hits: Sequence[Hit]) -> str:
    if not hits:
        return notice_html(f"Nothing found for “{query}”", "Try fewer words, or shorter ones.")
    count = f"The best {_MOST_HITS} of {len(hits)}" if hits[_MOST_HITS:] else str(len(hits))
    return notice_html(f"Search for “{query}”", f"{count} found.") + "".join(
        f'<p class="hit"><a href="{quote(hit.place.page)}#{quote(hit.place.anchor)}">'
        f'{escape(hit.title)}</a></p><p class="excerpt">{escape(hit.excerpt)}</p>'
        for hit in hits[:_MOST_HITS]
    )


def notice_html(heading: str, text: str) -> str:
    return f'<p class="h1">{escape(heading)}</p><p class="excerpt">{escape(text)}</p>'
