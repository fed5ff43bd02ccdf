#include "core/io/text/angle_text.h"

#include <charconv>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include <regex>
#include "core/base/text.h"
#include "core/io/text/number_text.h"

namespace bsps {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t longest_text = 100;

struct Angle {
    std::vector<double> parts;     ///< Degrees, minutes and seconds.
    std::size_t whole_digits = 0;  ///< Of the first.
    bool negative = false;
    bool marked = false;
    char side = 0;

    /// GPS units pack the parts into one number, as ddmm.mmm or ddmmss.
    void unpack() {
        if (parts.size() != 1 || side == 0 || whole_digits < 4 || whole_digits > 7) return;
        for (std::size_t more = whole_digits < 6 ? 1 : 2; more > 0; --more) {
            const double hundreds = std::floor(parts[0] / 100);
            parts.insert(parts.begin() + 1, parts[0] - 100 * hundreds);
            parts[0] = hundreds;
        }
    }

    std::optional<double> degrees() const {
        if (parts.empty() || parts.size() > 3 || (parts.size() == 1 && !marked && side == 0)) return std::nullopt;
        double total = 0;
        for (std::size_t k = 0; k < parts.size(); ++k) {
            if (parts[k] > (k == 0 ? 360 : 60) || (k + 1 < parts.size() && parts[k] != std::floor(parts[k])))
                return std::nullopt;
            total += parts[k] / std::pow(60, k);
        }
        return negative || side == 'S' || side == 'W' ? -total : total;
    }
};

/// Lower case, with ' for every sign of a degree, minute or second, and one letter for each word.
std::string normalised(std::string_view text) {
    std::string copy = lower(narrowed(text));
    for (const std::string_view mark :
         {"°"sv,  "º"sv, "˚"sv, "′"sv,  "″"sv,  "’"sv,  "‘"sv,       "”"sv,   "“"sv,   "´"sv,  "`"sv,
          "\""sv, ":"sv, "*"sv, "度"sv, "分"sv, "秒"sv, "degrees"sv, "deg"sv, "min"sv, "sec"sv})
        replace_all(copy, mark, "'");
    for (const auto& [from, to] : {std::pair{"−"sv, "-"sv},
                                   {",", "."},
                                   {"\u00a0", " "},
                                   {"north", "n"},
                                   {"south", "s"},
                                   {"east", "e"},
                                   {"west", "w"},
                                   {"北緯", "n"},
                                   {"東経", "e"}})
        replace_all(copy, from, to);
    return copy;
}

std::optional<Angle> parse_angle(std::string_view text) {
    if (text.size() > longest_text) return std::nullopt;
    const std::string copy = normalised(text);
    Angle angle;
    bool lettered = false;
    for (std::size_t at = 0; at < copy.size(); ++at) {
        const char c = copy[at];
        if (is_digit(c)) {
            const char* start = &copy[at];
            if (angle.parts.empty())
                angle.whole_digits = std::min(copy.find_first_not_of("0123456789", at), copy.size()) - at;
            at +=
                std::from_chars(start, copy.data() + copy.size(), angle.parts.emplace_back(), std::chars_format::fixed)
                    .ptr -
                start - 1;
        } else if (c == '-' && angle.parts.empty()) {
            angle.negative = true;
        } else if (c == '\'' || c == '-' || (c == 'd' && angle.parts.size() == 1) ||
                   (c == 'm' && angle.parts.size() == 2)) {
            angle.marked = true;
            lettered = c == 'm';
        } else if (c == 's' && angle.parts.size() == 3 && lettered) {
            lettered = false;
            // After d and m this is seconds, unless it alone is a capital.
            if (text.ends_with('S') && at + 1 == copy.size() && text.find('m') != std::string_view::npos)
                angle.side = 'S';
        } else if ("nsew"sv.find(c) != std::string_view::npos && angle.side == 0) {
            angle.side = static_cast<char>(c - 'a' + 'A');
        } else if (c != ' ' && c != '+') {
            return std::nullopt;
        }
    }
    angle.unpack();
    return angle;
}

std::optional<double> plain_number(std::string_view text) {
    const NumberText number = read_number(text);
    if (number.kind <= NumberText::Kind::word || text.find(' ') != std::string_view::npos) return std::nullopt;
    return text.find(',') != std::string_view::npos ? number.with_comma : number.with_point;
}

std::optional<PairText> pair_of(std::string_view left, std::string_view right) {
    PairText pair;
    std::string sides;
    for (const auto& [text, value] : {std::pair{trim(left), &pair.first}, {trim(right), &pair.second}}) {
        std::optional<double> number = plain_number(text);
        if (const std::optional<Angle> angle = number ? std::nullopt : parse_angle(text)) {
            if (!angle->marked && angle->side == 0) return std::nullopt;
            number = angle->degrees();
            pair.angles = true;
            if (angle->side != 0) sides += angle->side == 'N' || angle->side == 'S' ? 'y' : 'x';
        }
        if (!number) return std::nullopt;
        *value = *number;
    }
    if (!sides.empty() && sides != "xy" && sides != "yx") return std::nullopt;
    if (!sides.empty()) pair.north_first = sides == "yx";
    return pair;
}

/// ISO 6709's +45.1-093.2/, the latitude, longitude, height and accuracy of ODK's forms, and {"lat": 45.1, "lng":
/// -93.2}.
std::optional<PairText> notated_pair(const std::string& text) {
    static const std::regex iso(R"(([-+]\d\d\.\d+)([-+]\d{3}\.\d+)(?:[-+][\d.]+)?(?:crs\w*)?/?)");
    static const std::regex form(R"((-?\d\d?\.\d{3,}) (-?\d{1,3}\.\d{3,}) -?[\d.]+ [\d.]+)");
    static const std::regex labelled(
        R"(\W*(lat|lon|lng)[a-z]*["' :=]+(-?[\d.]+)\W+(lat|lon|lng)[a-z]*["' :=]+(-?[\d.]+)\W*)");
    std::smatch m;
    const bool in_order = std::regex_match(text, m, iso) || std::regex_match(text, m, form);
    if (!in_order && (!std::regex_match(text, m, labelled) || (m[1] == "lat") == (m[3] == "lat"))) return std::nullopt;
    std::optional<PairText> pair = pair_of(m.str(in_order ? 1 : 2), m.str(in_order ? 2 : 4));
    if (pair) *pair = {pair->first, pair->second, in_order || m[1] == "lat", true};
    return pair;
}

}  // namespace

std::optional<double> read_angle(std::string_view text) {
    const std::optional<Angle> angle = parse_angle(text);
    return angle ? angle->degrees() : std::nullopt;
}

std::optional<PairText> read_pair(std::string_view text) {
    if (text.size() > longest_text) return std::nullopt;
    // Socrata puts an address on the lines above.
    text = trim(text.substr(text.rfind('\n') + 1));
    std::optional<bool> north_first;
    if (text.starts_with("c(") || text.starts_with("geo:")) {
        north_first = text.front() == 'g';
        text.remove_prefix(*north_first ? 4 : 1);
    }
    if (text.size() > 2 && among(std::string{text.front(), text.back()}, "() [] {}"))
        text = trim(text.substr(1, text.size() - 2));
    for (const std::string_view joint : {";"sv, "/"sv, ", "sv, ","sv, " "sv}) {
        for (std::size_t at = text.find(joint); at != std::string_view::npos; at = text.find(joint, at + 1)) {
            if (joint == "," && (text.find(',') != text.rfind(','))) break;
            std::optional<PairText> pair = pair_of(text.substr(0, at), text.substr(at + joint.size()));
            if (!pair) continue;
            if (!pair->north_first) pair->north_first = north_first;
            return pair;
        }
    }
    return notated_pair(lower(text));
}

}  // namespace bsps
