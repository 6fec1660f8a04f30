// Elements and SVG plots. Text enters the page only as text nodes.

const FULL_WIDTH = 1080;
const HALF_WIDTH = 530;
/** Each magnified plot needs a name for its frame. */
let framesMade = 0;

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @param {string} tag @param {string} style @param {(string | Node)[]} children */
function html(tag, style, ...children) {
  const element = document.createElement(tag);
  element.className = style;
  element.append(...children);
  return element;
}

/** @param {(string | Node)[]} cells */
function tableRow(cells) {
  return html("tr", "", ...cells.map((cell) => html("td", "", cell)));
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(string | Node)[]} children */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** The range of the values, with a margin. @param {number[]} values */
function extent(values) {
  if (!values.length) return [0, 1];
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = (high - low) * 0.06 || 1;
  return [low - margin, high + margin];
}

/** A part of a range. @param {number[]} range @param {Chart["magnify"]} magnify */
function magnified([low, high], { by, at } = { by: 1, at: 0 }) {
  const hidden = (high - low) * (1 - 1 / by);
  return [low + hidden * at, high - hidden * (1 - at)];
}

/** At most about `most` round values in a range. @param {number[]} range @param {number} most */
function ticks([low, high], most) {
  const least = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const values = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) values.push(+(n * step).toPrecision(9));
  return values;
}

/** A figure, and a way to mark an x on it. @param {Chart} spec */
function chart(spec) {
  const { width, height, rows, rules = [] } = spec;
  const [left, right, top, bottom] = [rows ? 130 : 44, width - 10, 6, height - (spec.xLabel ? 34 : 18)];
  const [x0, x1] = spec.x ?? extent(spec.series.flatMap((one) => one.points.map((at) => at[0])));
  const series = spec.series.map((one) => ({ ...one, points: one.points.filter(([x]) => x >= x0 && x <= x1) }));
  const heights = series.flatMap((one) => one.points.map((at) => at[1]));
  const whole = extent(heights.concat(rules.flatMap((rule) => rule.y ?? [])));
  const [y0, y1] = rows ? [rows.length - 0.5, -0.5] : magnified(whole, spec.magnify);
  const toX = (/** @type {number} */ x) => +(left + ((x - x0) / (x1 - x0)) * (right - left)).toFixed(1);
  const toY = (/** @type {number} */ y) => +(bottom - ((y - y0) / (y1 - y0)) * (bottom - top)).toFixed(1);
  const plot = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": spec.title });
  /** @param {string} style @param {string} d */
  const path = (style, d) => plot.appendChild(svg("path", { class: style, d }));
  /** @param {number} x @param {number} y @param {string} anchor @param {string} words */
  const text = (x, y, anchor, words) => plot.append(svg("text", { x, y, "text-anchor": anchor }, words));
  const upright = (/** @type {number} */ x) => `M${toX(x)} ${top}V${bottom}`;
  const level = (/** @type {number} */ y) => `M${left} ${toY(y)}H${right}`;

  for (const x of ticks([x0, x1], width / 70)) {
    path("grid", upright(x));
    text(toX(x), bottom + 14, "middle", `${x}`);
  }
  for (const y of rows ? rows.keys() : ticks([y0, y1], height / 30)) {
    path("grid", level(y));
    text(left - 6, toY(y) + 4, "end", rows ? rows[y] : `${y}`);
  }
  text((left + right) / 2, height - 3, "middle", spec.xLabel);
  const frame = spec.magnify && `frame-${framesMade++}`;
  if (frame) plot.append(svg("clipPath", { id: frame }, svg("rect", { y: top, width, height: bottom - top })));
  for (const { style, points } of series) {
    const marks = points.map(([x, y], at) => {
      const place = `${toX(x)} ${toY(y)}`;
      if (style.includes("crosses")) return `M${place}m-4-4l8 8m0-8l-8 8`;
      if (style.includes("dots")) return `M${place}h0`;
      return (at ? "L" : "M") + place;
    });
    const drawn = path(style, marks.join(""));
    if (frame) drawn.setAttribute("clip-path", `url(#${frame})`);
  }
  for (const { x, y, label, style } of rules) {
    if (x !== undefined && x >= x0 && x <= x1) {
      path(style || "guide", upright(x));
      text(toX(x) + 4, style ? top + 10 : bottom - 4, "start", label);
    } else if (y !== undefined && toY(y) >= top && toY(y) <= bottom) {
      path(style || "guide", level(y));
      text(style ? left + 4 : right - 2, toY(y) - 3, style ? "start" : "end", label);
    }
  }
  const cursor = path("cursor", "");
  /** @param {MouseEvent} event */
  const under = (event) => {
    const box = plot.getBoundingClientRect();
    return x0 + ((((event.clientX - box.left) * width) / box.width - left) / (right - left)) * (x1 - x0);
  };
  plot.addEventListener("pointermove", (event) => spec.onPoint?.(under(event)));
  plot.addEventListener("click", (event) => spec.onPick?.(under(event)));
  const keys = spec.series.flatMap((one) =>
    one.name && one.points.length ? html("span", `key ${one.style}`, one.name) : [],
  );
  return {
    figure: html("figure", "", html("figcaption", "", spec.title, ...keys), plot),
    mark: (/** @type {number} */ x) => cursor.setAttribute("d", upright(x)),
  };
}
