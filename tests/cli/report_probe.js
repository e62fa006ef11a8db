// Appended to a copy of a report: looks at the rendered page and leaves its findings as JSON.
(() => {
  // The corners of a label on the screen, without the room that a font keeps above and below.
  const corners = (text) => {
    const {x, y, width, height} = text.getBBox();
    const [top, bottom] = [y + 0.15 * height, y + 0.85 * height];
    return [[x, top], [x + width, top], [x + width, bottom], [x, bottom]].map(
        ([u, v]) => new DOMPoint(u, v).matrixTransform(text.getScreenCTM()));
  };
  const sideSeparates = (a, b) => a.some((from, k) => {
    const to = a[(k + 1) % 4];
    return b.every((p) => (to.x - from.x) * (p.y - from.y) <= (to.y - from.y) * (p.x - from.x));
  });

  const faults = [];
  for (const svg of document.querySelectorAll('figure > svg')) {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll('text')].filter((text) => text.textContent);
    const boxes = labels.map(corners);
    boxes.forEach((box, i) => {
      const name = `${svg.parentNode.id}: ${labels[i].textContent}`;
      if (box.some((p) => p.x < frame.left || p.x > frame.right || p.y < frame.top ||
                          p.y > frame.bottom)) {
        faults.push(`${name} is cut off`);
      }
      boxes.slice(0, i).forEach((other, j) => {
        if (!sideSeparates(box, other) && !sideSeparates(other, box)) {
          faults.push(`${name} overlaps ${labels[j].textContent}`);
        }
      });
    });
  }

  const hover = (mark, across, down) => {
    mark.scrollIntoView({block: 'center'});
    const box = mark.getBoundingClientRect();
    const [clientX, clientY] = [box.left + across * box.width, box.top + down * box.height];
    document.elementFromPoint(clientX, clientY)
        .dispatchEvent(new PointerEvent('pointermove', {clientX, clientY, bubbles: true}));
    const shown = document.getElementById('tip');
    return shown.hidden ? null : shown.textContent;
  };
  const map = document.querySelector('#estimate_by_cluster [data-matrix]');
  const count = (list) => list.split(' ').length;
  const badge = document.querySelector('#cluster_graph circle');

  const findings = document.createElement('output');
  findings.textContent = encodeURIComponent(JSON.stringify({
    figures: [...document.querySelectorAll('figure')]
        .filter((figure) => figure.querySelector('svg').getBoundingClientRect().height > 100)
        .map((figure) => figure.id),
    faults,
    cell: map && hover(map, 1.5 / count(map.dataset.cols), 0.5 / count(map.dataset.rows)),
    badge: badge && hover(badge, 0.5, 0.5),
    text: document.body.innerText,
    foreign: document.querySelectorAll('img, marquee, main script, [src], link').length,
  }));
  document.body.append(findings);
})();
