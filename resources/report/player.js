"use strict";
(async () => {
  const byId = (id) => document.getElementById(id);
  const [sketch, play, scrub, clock, speed] = ["sketch", "play", "scrub", "time", "speed"].map(byId);
  const packed = Uint8Array.from(atob(byId("motion").textContent), (c) => c.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { times, duration, loop, shapes, placings, tracks } = await new Response(stream).json();
  const cursors = document.querySelectorAll(".cursor");
  const decimals = Math.min(Math.max(3 - Math.floor(Math.log10(duration)), 0), 9);
  const shown = placings[0].map(([shape]) => shape);
  let time = 0;
  let request = null;

  function build({ text, ...attributes }) {
    const node = document.createElementNS(sketch.namespaceURI, text ? "text" : "path");
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text ?? "";
    return node;
  }

  function show(frame) {
    const nodes = sketch.children;
    while (nodes.length > placings[frame].length) sketch.lastElementChild.remove();
    placings[frame].forEach(([shape, x, y, turn], slot) => {
      if (slot === nodes.length) sketch.append(build(shapes[shape]));
      else if (shown[slot] !== shape) nodes[slot].replaceWith(build(shapes[shape]));
      shown[slot] = shape;
      nodes[slot].setAttribute("transform", `translate(${x} ${y}) rotate(${turn})`);
    });
    cursors.forEach((cursor, plot) => {
      cursor.querySelectorAll("circle").forEach((dot, curve) => {
        const [x, y] = tracks[plot][curve][frame];
        dot.setAttribute("transform", `translate(${x} ${y})`);
        cursor.querySelector("line")?.setAttribute("transform", `translate(${x} 0)`);
      });
    });
    scrub.value = frame;
    clock.value = `${times[frame].toFixed(decimals)} s`;
    scrub.setAttribute("aria-valuetext", clock.value);
  }

  function advance(before) {
    request = requestAnimationFrame((now) => {
      time = (time + ((now - (before ?? now)) / 1000) * speed.value) % loop;
      show(times.findLastIndex((start) => start <= time));
      advance(now);
    });
  }

  function pause() {
    cancelAnimationFrame(request);
    request = null;
    play.textContent = "Play";
  }

  play.onclick = () => {
    if (request !== null) return pause();
    play.textContent = "Pause";
    advance(null);
  };
  scrub.oninput = () => {
    pause();
    time = times[scrub.valueAsNumber];
    show(scrub.valueAsNumber);
  };

  // A motion too quick or too slow to watch starts at a speed that brings it to a few seconds.
  const usual = duration < 1 || duration > 20 ? Number((duration / 5).toPrecision(1)) : 1;
  for (const rate of [...new Set([usual / 4, usual / 2, usual, 2 * usual, 1])].sort((a, b) => a - b)) {
    speed.add(new Option(`${rate}×`, rate, rate === usual, rate === usual));
  }
  show(0);
  byId("player").hidden = false;
  document.body.classList.add("live");
})();
