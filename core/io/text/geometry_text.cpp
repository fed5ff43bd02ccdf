#include "core/io/text/geometry_text.h"

#include <cpl_string.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/io/axis_names.h"
#include "core/io/text/angle_text.h"
#include "core/io/vector/point_columns.h"

namespace bsps {
namespace {

enum class Notation : std::uint8_t { none, wkt, geojson, wkb };

Notation notation_of(const Column& column) {
    const std::string start = lower(std::string_view(column.characters).substr(0, 200));
    const bool shape = start.starts_with("point") || start.starts_with("multipo") || start.starts_with("polygon") ||
                       start.starts_with("srid=");
    if (shape && start.find('(') < 40) return Notation::wkt;
    if (start.starts_with('{') && start.find("\"coordinates\"") != std::string::npos) return Notation::geojson;
    const bool hexadecimal = start.size() >= 42 && start.find_first_not_of("0123456789abcdef") == std::string::npos;
    return hexadecimal && start.starts_with("010") && start.substr(4, 4) == "0000" ? Notation::wkb : Notation::none;
}

/// Null if it is malformed. Sets `crs` if the text has one.
gdal::Geometry parse_geometry(std::string text, Notation notation, std::string& crs) {
    OGRGeometryH geometry = nullptr;
    if (notation == Notation::geojson) {
        // A member that names a CRS could be a link, and the standard has none.
        if (text.find("\"crs\"") == std::string::npos) crs = "EPSG:4326";
        geometry = OGR_G_CreateGeometryFromJson(text.c_str());
    } else if (notation == Notation::wkb) {
        // PostGIS flags the type, and puts the code of the CRS after it.
        if (text.size() > 18 && (text[8] == '2' || text[8] == 'A' || text[8] == 'a')) {
            const std::string digits =
                text.substr(16, 2) + text.substr(14, 2) + text.substr(12, 2) + text.substr(10, 2);
            crs = fmt::format("EPSG:{}", std::strtoul(digits.c_str(), nullptr, 16));
            text[8] = text[8] == '2' ? '0' : '8';
            text.erase(10, 8);
        }
        int size = 0;
        const std::unique_ptr<GByte, void (*)(void*)> bytes(CPLHexToBinary(text.c_str(), &size), VSIFree);
        OGR_G_CreateFromWkb(bytes.get(), nullptr, &geometry, size);
    } else {
        char* cursor = text.data();
        if (const std::size_t end = text.find(';'); lower(text).starts_with("srid=") && end != std::string::npos) {
            crs = "EPSG:" + text.substr(5, end - 5);
            cursor += end + 1;
        }
        OGR_G_CreateFromWkt(&cursor, nullptr, &geometry);
    }
    return gdal::Geometry(geometry);
}

void add_shapes(const Column& column, Table& table) {
    const gdal::Errors ignored;
    const Notation notation = notation_of(column);
    PointColumns points;
    for (std::size_t row = 0; row < table.rows(); ++row)
        points.add(parse_geometry(std::string(column.text(row)), notation, table.crs).get());
    points.attach(table);
}

bool holds_pairs(const Column& column) {
    std::size_t pairs = 0;
    std::size_t others = 0;
    for (const std::size_t row : spread_indices(column.ends.size(), 200)) {
        const NumberText::Kind kind = read_number(column.text(row)).kind;
        if (kind != NumberText::Kind::blank)
            ++(kind == NumberText::Kind::word && read_pair(column.text(row)) ? pairs : others);
    }
    return pairs > 4 * others;
}

/// Whether the name puts the latitude first, as lat_lon does, if it says.
std::optional<bool> order_in_name(const std::string& letters) {
    const std::size_t north = letters.find("lat");
    const std::size_t east = std::min(letters.find("lon"), letters.find("lng"));
    if (north != std::string::npos && east != std::string::npos) return north < east;
    if (letters.ends_with("xy") || letters.starts_with("xy")) return false;
    return std::nullopt;
}

void add_pairs(const Column& column, Table& table) {
    const std::string name = column.name;
    std::vector<PairText> pairs;
    std::array<std::vector<double>, 2> sizes;
    std::optional<bool> north_first = order_in_name(simplified(name));
    bool degrees = simplified(name).find("lat") != std::string::npos && north_first;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const PairText& pair = pairs.emplace_back(read_pair(column.text(row)).value_or(PairText{missing, missing}));
        sizes[0].push_back(std::abs(pair.first));
        sizes[1].push_back(std::abs(pair.second));
        degrees = degrees || pair.angles;
        if (!north_first) north_first = pair.north_first;
    }
    const double first = quantile(sizes[0], 0.98);
    const double second = quantile(sizes[1], 0.98);
    const bool could_be_degrees = std::min(first, second) <= 90 && std::max(first, second) <= 360;
    if (!north_first) {
        degrees = could_be_degrees;
        table.axes_in_doubt = std::max(first, second) <= 90;
        north_first = could_be_degrees && first <= 90;
    }
    PointColumns points;
    for (const PairText& pair : pairs) {
        const bool turned = pair.north_first.value_or(*north_first);
        points.add(turned ? pair.second : pair.first, turned ? pair.first : pair.second);
    }
    points.attach(table);
    if (degrees) table.crs = "EPSG:4326";
    const char* message = degrees ? "Column \"{}\" holds both coordinates, and is split into \"{}\" and \"{}\" with "
                                    "the longitude taken to come first. If that is wrong, swap x and y (--x and --y)."
                                  : "Column \"{}\" holds both coordinates, and is split into \"{}\" and \"{}\" with "
                                    "the x taken to come first. If that is wrong, swap x and y (--x and --y).";
    if (*north_first)
        message =
            "Column \"{}\" holds both coordinates, and is split into \"{}\" and \"{}\" with the latitude taken to come "
            "first. If that is wrong, swap x and y (--x and --y).";
    table.notices.push_back({Warning::paired_coordinates, say(message, name, table.x_column, table.y_column)});
}

}  // namespace

void add_text_geometry(Table& table) {
    auto column = std::ranges::find(table.columns, Notation::wkt, notation_of);
    if (column == table.columns.end()) {
        if (!detect_coordinates(table).first.empty()) return;
        column =
            std::ranges::find_if(table.columns, [](const Column& each) { return notation_of(each) != Notation::none; });
    }
    if (column != table.columns.end()) {
        add_shapes(*column, table);
    } else if (column = std::ranges::find_if(table.columns, holds_pairs); column != table.columns.end()) {
        add_pairs(*column, table);
    }
}

}  // namespace bsps
