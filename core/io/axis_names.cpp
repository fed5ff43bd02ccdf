#include "core/io/axis_names.h"

#include <algorithm>

#include "core/base/numeric.h"
#include "core/base/text.h"
#include "core/io/text/angle_text.h"

namespace bsps {
namespace {

/// The whole name.
Axis plain_axis(std::string_view name) {
    std::string word = simplified(name);
    for (const std::string_view suffix : {"wgs84", "degrees", "deg", "dd"}) {
        if (word.ends_with(suffix)) word.erase(word.size() - suffix.size());
    }
    if (among(
            word,
            "lon long lng longitude longitud longitudine decimallongitude decimallon londec ddlon 経度 经度 경도 länge "
            "laenge längengrad lengtegraad долгота Долгота"))
        return Axis::longitude;
    if (among(
            word,
            "lat latitude latitud latitudine decimallatitude decimallat latdec ddlat 緯度 纬度 위도 breite breitengrad "
            "breedtegraad широта Широта"))
        return Axis::latitude;
    if (among(word,
              "x easting eastings east pointx xcoord coordx coordsx1 xcoordinate utmx xutm utme xm eastingm rechtswert "
              "ostwert"))
        return Axis::east;
    if (among(word,
              "y northing northings north pointy ycoord coordy coordsx2 ycoordinate utmy yutm utmn ym northingm "
              "hochwert nordwert"))
        return Axis::north;
    return Axis::none;
}

/// Whether a word beside x or y makes that a coordinate. pandas ends clashing names in _x and _y too.
bool is_of_places(const std::string& word) {
    const std::string_view letters = std::string_view(word).substr(0, word.find_first_of("0123456789"));
    return letters.starts_with("coord") || letters.starts_with("koord") ||
           among(letters,
                 "utm gps point centroid center centre pos position loc location site plot geo geom geometry map proj "
                 "projected epsg crs wgs etrs nad osgb bng gk lv rd l lambert laea m km ft");
}

struct Reading {
    Axis axis = Axis::none;
    std::string rest;  ///< The other words, which its partner has too.
};

Reading read_name(std::string_view name) {
    if (const Axis axis = plain_axis(name); axis != Axis::none) return {axis, {}};
    std::vector<std::string> words = words_of(name);
    const auto not_a_place = [](const std::string& word) {
        return among(
            word,
            "min minutes sec seconds error err accuracy precision uncertainty sd var max dir ref hemisphere term");
    };
    if (std::ranges::any_of(words, not_a_place)) return {};
    for (std::size_t w = 0; w < words.size(); ++w) {
        const Axis axis = plain_axis(words[w]);
        if (axis == Axis::none || (among(words[w], "x y east north") && std::ranges::none_of(words, is_of_places)))
            continue;
        words.erase(words.begin() + w);
        std::erase_if(words,
                      [](const std::string& word) { return among(word, "n e s w north east south west °n °e °s °w"); });
        return {axis, join(words, " ")};
    }
    // Run together with another word, as in the census's INTPTLAT and INTPTLON.
    const std::string letters = simplified(name);
    for (const std::string_view end : {"lat", "lon", "long", "lng"}) {
        if (words.size() == 1 && letters.ends_with(end))
            return {plain_axis(end), letters.substr(0, letters.size() - end.size())};
    }
    return {};
}

/// Whether most of some cells are angles, or numbers no larger than this. It goes by their text.
bool holds(const Column& column, double largest) {
    int lead = 0;
    for (const std::size_t row : spread_indices(column.ends.size(), 200)) {
        const NumberText cell = read_number(column.text(row));
        if (cell.kind == NumberText::Kind::blank) continue;
        const bool fits = cell.kind == NumberText::Kind::word
                              ? read_angle(column.text(row)).has_value()
                              : std::min(std::abs(cell.with_point), std::abs(cell.with_comma)) <= largest;
        lead += fits ? 1 : -1;
    }
    return lead > 0;
}

std::pair<std::string, std::string> plain_pair(const Table& table, Axis first, Axis second) {
    // R names its row numbers X when it reads a file back, so that name gives way to any other.
    const auto find = [&](Axis axis) {
        std::string found;
        for (const Column& column : table.columns) {
            if (plain_axis(column.name) == axis && (found.empty() || found == "X")) found = column.name;
        }
        return found;
    };
    return {find(first), find(second)};
}

/// Names with other words in them must have the same ones, and values to match.
std::pair<std::string, std::string> loose_pair(const Table& table, Axis first, Axis second) {
    const bool degrees = first == Axis::longitude;
    for (const Column& x : table.columns) {
        const Reading own = read_name(x.name);
        if (own.axis != first || !holds(x, degrees ? 360 : infinity)) continue;
        for (const Column& y : table.columns) {
            const Reading other = read_name(y.name);
            if (other.axis == second && other.rest == own.rest && holds(y, degrees ? 90 : infinity))
                return {x.name, y.name};
        }
    }
    return {};
}

}  // namespace

Axis axis_of(std::string_view name) {
    return plain_axis(name);
}

bool names_negative_side(std::string_view name) {
    const Axis axis = read_name(name).axis;
    const char* sides = axis == Axis::longitude ? "w west °w" : (axis == Axis::latitude ? "s south °s" : "");
    const std::vector<std::string> words = words_of(name);
    return *sides != '\0' && std::ranges::any_of(words, [&](const std::string& word) { return among(word, sides); }) &&
           std::ranges::none_of(words, [](const std::string& word) { return among(word, "n e north east °n °e"); });
}

std::pair<std::string, std::string> detect_coordinates(const Table& table) {
    if (!table.x_column.empty()) return {table.x_column, table.y_column};
    for (const auto search : {plain_pair, loose_pair}) {
        for (const auto& [first, second] : {std::pair{Axis::longitude, Axis::latitude}, {Axis::east, Axis::north}}) {
            auto pair = search(table, first, second);
            if (!pair.first.empty() && !pair.second.empty()) return pair;
        }
    }
    return {};
}

bool names_degrees(const Table& table, const std::string& x, const std::string& y) {
    const auto is_angle = [](Axis axis) { return axis == Axis::longitude || axis == Axis::latitude; };
    if (is_angle(plain_axis(x)) && is_angle(plain_axis(y))) return true;
    return std::ranges::all_of(std::array{x, y}, [&](const std::string& name) {
        const Column* column = table.find(name);
        if (column == nullptr) return false;
        const std::string letters = simplified(name);
        const bool says_so = is_angle(read_name(name).axis) || letters.find("wgs84") != std::string::npos ||
                             letters.find("4326") != std::string::npos || letters.ends_with("dd") || holds(*column, -1);
        return says_so && holds(*column, 360);
    });
}

}  // namespace bsps
