// Brings a report's maps and tables to life. The data come from ui/report/live_map.cpp.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const [AREA, TOWN, REGION, RIVER, WATER_NAME, SAMPLE, CONTOUR] = [0, 1, 2, 3, 4, 5, 6];
const FONTS = ["11px", "12px", "11px", "italic 12px", "italic 12px", "11px", "10px"];
const INKS = ["#1c2430", "#1c2430", "#5f6b7c", "#4f7ca3", "#4f7ca3", "#1c2430", "#1c2430"];

function unpack(text, Type) {
    return new Type(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

const sharedRows = unpack(data.shared.rows, Float32Array);
const [LAND, WATER] = ["#f1f0eb", "#d8e6f0"];
const groundFills = [["sea", WATER], ["land", LAND], ["lakes", WATER]].map(
    ([name, colour]) => [unpack(data.shared[name], Float32Array), colour]);
const sharedLines = [["rivers", "#4f7ca378"], ["coasts", "#3d5a7578"], ["provinces", "#5f6b7c3c"],
                     ["countries", "#5f6b7cbe"], ["boundary", "#1c2430"], ["overlays", "#1c2430"]].map(
    ([name, colour]) => [unpack(data.shared[name], Float32Array), colour, 1]);

function trace(pen, toScreen, numbers) {
    pen.beginPath();
    for (let k = 0; k < numbers.length; k += 2) {
        if (Number.isNaN(numbers[k])) continue;
        const [x, y] = toScreen(numbers[k], numbers[k + 1]);
        if (k === 0 || Number.isNaN(numbers[k - 2])) pen.moveTo(x + 0.1, y);
        pen.lineTo(x, y);
    }
}

function stroke(pen, colour, width) {
    Object.assign(pen, {strokeStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round"}).stroke();
}

function drawGround(pen, toScreen, size) {
    pen.fillStyle = LAND;
    if (data.shared.sea === "") pen.fillRect(0, 0, size.x, size.y);
    for (const [numbers, colour] of groundFills) {
        trace(pen, toScreen, numbers);
        pen.fillStyle = colour;
        pen.fill("evenodd");
    }
}

function drawHatching(pen, toScreen, rings, size) {
    if (rings.length === 0) return;
    pen.save();
    trace(pen, toScreen, rings);
    pen.clip("evenodd");
    for (const [first, colour] of [[0, "#1c2430b4"], [5, "#ffffffaa"]]) {
        pen.beginPath();
        for (let x = first; x < size.x + size.y; x += 10) {
            pen.moveTo(x, 0);
            pen.lineTo(0, x);
        }
        stroke(pen, colour, 0.7);
    }
    pen.restore();
}

function freshPen(canvas, size) {
    [canvas.width, canvas.height] = [size.x * devicePixelRatio, size.y * devicePixelRatio];
    canvas.style.width = size.x + "px";
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    return pen;
}

// A colour with no alpha marks a row that has no value, which goes underneath.
function drawRows(pen, toScreen, rows, colours, size, areSamples) {
    const shown = [];
    colours.forEach((colour, row) => {
        const [x, y] = toScreen(rows[2 * row], rows[2 * row + 1]);
        if (x > -8 && y > -8 && x < size.x + 8 && y < size.y + 8) shown.push([x, y, colour]);
    });
    const radius = Math.min(areSamples ? 3 : 6, Math.max(1.4, 0.26 * Math.sqrt(size.x * size.y / (shown.length + 1))));
    for (const faint of [true, false]) {
        for (const [x, y, colour] of shown) {
            if ((colour >>> 24 === 0) !== faint) continue;
            pen.fillStyle = "#" + (colour & 0xffffff).toString(16).padStart(6, "0");
            pen.beginPath();
            pen.arc(x, y, faint ? 0.6 * radius : radius, 0, 7);
            if (areSamples) stroke(pen, "#ffffffbe", 2.2);
            pen.fill();
            if (!faint && radius > 2) stroke(pen, areSamples ? "#1c2430" : "#1c243046", 0.6);
        }
    }
}

function drawNames(pen, toScreen, names, size, scale, taken) {
    const most = [60, 8, 1, 2, 2, 500, 40];
    const named = new Set();
    pen.textBaseline = "middle";
    pen.strokeStyle = "#ffffffd8";
    pen.lineJoin = "round";
    pen.lineWidth = 3;
    for (const [kind, name, east, north, span] of names) {
        const [x, y] = toScreen(east, north);
        if (most[kind] === 0 || named.has(name) || !(x > 0 && y > 9 && x < size.x && y < size.y - 9)) continue;
        const text = kind === REGION ? name.toUpperCase() : name;
        pen.font = FONTS[kind] + " Inter, sans-serif";
        const width = pen.measureText(text).width;
        if (kind === REGION && (span * scale < width || span * scale > 2 * size.x)) continue;
        if (kind === WATER_NAME && span * scale < width) continue;
        if (kind === AREA && span * scale < 0.4 * width) continue;
        const left = kind === TOWN || kind === RIVER || kind === SAMPLE ? x + 6 : x - width / 2;
        const air = kind === AREA || kind === SAMPLE ? 1 : 9;
        const box = L.bounds([left - air, y - 7 - air], [left + width + air, y + 7 + air]);
        if (left < 0 || left + width > size.x || taken.some((other) => other.intersects(box))) continue;
        taken.push(box);
        if (kind < SAMPLE) named.add(name);
        most[kind] -= 1;
        pen.fillStyle = INKS[kind];
        pen.beginPath();
        if (kind === TOWN) pen.arc(x, y, 2.2, 0, 7);
        pen.stroke();
        pen.fill();
        pen.strokeText(text, left, y);
        pen.fillText(text, left, y);
    }
}

// The position in a map's `numbers` of the cell or row at a place; -1 if there is none.
function itemAt(own, rows, place, reach) {
    if (own.surface) {
        const [[south, west], [north, east]] = own.surface.bounds;
        const column = Math.floor((place.lng - west) / (east - west) * own.surface.columns);
        const row = Math.floor((north - place.lat) / (north - south) * own.surface.rows);
        return column >= 0 && column < own.surface.columns ? row * own.surface.columns + column : -1;
    }
    let nearest = -1;
    for (let row = 0; 2 * row < rows.length; ++row) {
        const gap = Math.hypot(rows[2 * row] - place.lng, rows[2 * row + 1] - place.lat);
        if (gap < reach) [nearest, reach] = [row, gap];
    }
    return nearest;
}

function addControl(map, position, element) {
    Object.assign(L.control({position}), {onAdd: () => element}).addTo(map);
}

function showMap(element, own) {
    element.replaceChildren();
    element.classList.add("live");
    const map = L.map(element, {crs: L.CRS.Simple, minZoom: -30, maxZoom: 30, zoomSnap: 0, zoomAnimation: false,
                                attributionControl: false, scrollWheelZoom: false});
    // The wheel scrolls the page until the reader has taken hold of the map.
    map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
    map.fitBounds(own.view, {paddingTopLeft: [element.clientWidth > 560 ? 186 : 0, 0]});
    map.setMinZoom(map.getZoom() - 2).setMaxZoom(map.getZoom() + 8);
    for (const [image, bounds] of data.shared.pictures) L.imageOverlay(image, bounds).addTo(map);
    if (own.surface) {
        const opacity = data.shared.pictures.length > 0 ? 0.75 : 1;
        L.imageOverlay(own.surface.image, own.surface.bounds, {opacity}).addTo(map);
    }
    if (data.shared.relief) L.imageOverlay(...data.shared.relief).addTo(map);
    if (data.shared.metres) L.control.scale({imperial: false}).addTo(map);
    addControl(map, "bottomleft", Object.assign(new Image(), {src: own.legend, className: "legend", alt: ""}));
    addControl(map, "bottomright", Object.assign(L.DomUtil.create("div", "leaflet-control-attribution"),
                                                 {textContent: data.shared.credit}));

    const ground = L.DomUtil.create("canvas", "ground", element);
    const canvas = L.DomUtil.create("canvas", "drawing", element);
    const rows = own.rows === undefined ? sharedRows : unpack(own.rows, Float32Array);  // a date has its own
    const colours = unpack(own.colours ?? "", Uint32Array);
    const ownLines = [["borders", "#5f6b7c", 1], ["contours", "#1c2430aa", 0.7], ["limit", "#1c2430", 2]].map(
        ([name, ...style]) => [unpack(own[name] ?? "", Float32Array), ...style]);
    const doubt = unpack(own.doubt ?? "", Float32Array);
    const scale = () => map.options.crs.scale(map.getZoom());
    const draw = () => {
        const size = map.getSize();
        const corner = map.latLngToContainerPoint([0, 0]);
        const factor = scale();
        const toScreen = (east, north) => [corner.x + east * factor, corner.y - north * factor];
        drawGround(freshPen(ground, size), toScreen, size);
        const pen = freshPen(canvas, size);
        drawHatching(pen, toScreen, doubt, size);
        for (const [numbers, colour, width] of [...sharedLines, ...ownLines]) {
            trace(pen, toScreen, numbers);
            stroke(pen, colour, width);
        }
        drawRows(pen, toScreen, rows, colours, size, own.surface !== undefined);
        const legendTop = size.y - element.querySelector(".leaflet-bottom.leaflet-left").offsetHeight;
        drawNames(pen, toScreen, [...own.names, ...data.shared.names], size, factor,
                  [L.bounds([0, 0], [50, 80]), L.bounds([0, legendTop], [186, size.y])]);
        element.dataset.scale = factor;
    };
    map.on("move resize", draw);
    element.querySelector(".legend").addEventListener("load", draw);

    const numbers = unpack(own.numbers, Uint16Array);
    const value = Object.assign(L.DomUtil.create("div", "value", element), {hidden: true});
    map.on("mousemove click", (event) => {
        value.textContent = own.texts[numbers[itemAt(own, rows, event.latlng, 12 / scale())] ?? 0];
        value.hidden = value.textContent === "";
        value.style.left = Math.min(event.containerPoint.x + 12, map.getSize().x - value.offsetWidth) + "px";
        value.style.top = Math.max(event.containerPoint.y - 30, 0) + "px";
    });
    map.on("mouseout", () => { value.hidden = true; });
}

function sortBy(title) {
    const [head, ...lines] = title.closest("table").rows;
    const sign = title.ariaSort === "ascending" ? -1 : 1;
    for (const other of head.cells) other.ariaSort = null;
    title.ariaSort = sign > 0 ? "ascending" : "descending";
    lines.sort((first, second) => {
        const [a, b] = [first, second].map((line) => line.cells[title.cellIndex]);
        if (a.dataset.number === undefined) return sign * a.textContent.localeCompare(b.textContent);
        const [x, y] = [a, b].map((cell) => parseFloat(cell.dataset.number));
        return Number.isNaN(x) - Number.isNaN(y) || sign * (x - y);
    });
    title.closest("table").tBodies[0].append(...lines);
}

document.querySelectorAll(".map").forEach((element, k) => showMap(element, data.maps[k]));
for (const title of document.querySelectorAll(".sortable th")) {
    title.tabIndex = 0;
    title.addEventListener("click", () => sortBy(title));
    title.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(title));
}
