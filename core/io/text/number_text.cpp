#include "core/io/text/number_text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "core/base/text.h"

namespace bsps {
namespace {

using Kind = NumberText::Kind;
using namespace std::string_view_literals;

std::optional<double> parse(std::string_view text) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
    return value;
}

bool is_missing_word(std::string_view text) {
    static constexpr std::array words{"na"sv,  "n/a"sv,    "nan"sv,    "-nan"sv,   "null"sv, "#n/a"sv,
                                      "."sv,   "<na>"sv,   "<null>"sv, "(null)"sv, "--"sv,   "n.a."sv,
                                      "#nv"sv, "#null!"sv, "\\n"sv,    "-"sv,      "–"sv,    "—"sv};
    return text.empty() || (text.size() <= 6 && std::ranges::find(words, lower(text)) != words.end());
}

bool strip(std::string_view& text, std::string_view affix, bool front, bool back) {
    if (front && text.starts_with(affix)) {
        text = trim(text.substr(affix.size()));
    } else if (back && text.ends_with(affix)) {
        text = trim(text.substr(0, text.size() - affix.size()));
    } else {
        return false;
    }
    return true;
}

/// Reads unsigned digits with `mark` as the decimal mark and the other as the group separator.
std::optional<double> parse_grouped(std::string_view text, char mark) {
    const std::size_t whole_end = std::min({text.find(mark), text.find_first_of("eE"), text.size()});
    std::string plain;
    std::size_t group = 0;
    bool grouped = false;
    for (const char c : text.substr(0, whole_end)) {
        if (is_digit(c)) {
            plain += c;
            ++group;
            continue;
        }
        const bool separator = c == ' ' || c == '\'' || c == (mark == '.' ? ',' : '.');
        // Groups of two are the Indian lakh and crore.
        const bool fits =
            grouped ? group == 3 || (group == 2 && c == ',') : group >= 1 && group <= 3 && plain.front() != '0';
        if (!separator || !fits) return std::nullopt;
        grouped = true;
        group = 0;
    }
    if (grouped && group != 3) return std::nullopt;
    std::string_view rest = text.substr(whole_end);
    if (rest.starts_with(mark)) {
        plain += '.';
        rest.remove_prefix(1);
    }
    return parse(plain.append(rest));
}

NumberText read_untidy(std::string copy) {
    for (const auto& [from, to] :
         {std::pair{"−"sv, "-"sv}, {"–", "-"}, {"\u00a0", " "}, {"\u202f", " "}, {"\u2009", " "}, {"’", "'"}})
        replace_all(copy, from, to);
    std::string_view text = trim(copy);
    double factor = 1;
    if (text.starts_with('(') && text.ends_with(')') && text.size() > 2) {
        text = trim(text.substr(1, text.size() - 2));
        factor = -1;
    }
    const auto take_sign = [&] {
        if (factor > 0 && strip(text, "-", true, true)) factor = -1;
    };
    take_sign();
    for (const std::string_view symbol :
         {"US$"sv, "R$"sv, "$"sv, "€"sv, "£"sv, "¥"sv, "₹"sv, "USD"sv, "EUR"sv, "GBP"sv, "CHF"sv}) {
        if (strip(text, symbol, true, true)) break;
    }
    take_sign();
    strip(text, "+", true, false);
    const double divisor = strip(text, "%", false, true) ? 100 : 1;

    const std::optional<double> point = parse_grouped(text, '.');
    const std::optional<double> comma = parse_grouped(text, ',');
    if (!point && !comma) return {};
    NumberText result{Kind::plain, factor * (point ? *point : *comma) / divisor,
                      factor * (comma ? *comma : *point) / divisor};
    if (!point || !comma) {
        result.kind = point ? Kind::point : Kind::comma;
    } else if (*point != *comma) {
        result.kind = text.find(',') == std::string_view::npos ? Kind::dot_three : Kind::comma_three;
    }
    return result;
}

}  // namespace

std::string narrowed(std::string_view text) {
    std::string result(text);
    for (std::size_t at = 0; (at = result.find("\xEF\xBC", at)) != std::string::npos && at + 2 < result.size(); ++at)
        result.replace(at, 3, 1, static_cast<char>(static_cast<unsigned char>(result[at + 2]) - 0x60));
    return result;
}

NumberText read_number(std::string_view text) {
    if (const std::optional<double> value = parse(text)) {
        const std::size_t dot = text.find('.');
        if (dot == std::string_view::npos) return {Kind::plain, *value, *value};
        const bool could_be_thousands = text.size() - dot == 4 && std::abs(*value) >= 1 && std::abs(*value) < 1000 &&
                                        text.find_first_of("eE") == std::string_view::npos;
        return could_be_thousands ? NumberText{Kind::dot_three, *value, std::round(*value * 1000)}
                                  : NumberText{Kind::point, *value, *value};
    }
    if (is_missing_word(text)) return {Kind::blank};
    if (text.size() > 64) return {};
    std::string narrow = narrowed(text);
    return std::ranges::any_of(narrow, is_digit) ? read_untidy(std::move(narrow)) : NumberText();
}

std::optional<BoundText> read_bound(std::string_view text) {
    if (text.size() > 40) return std::nullopt;
    std::string copy = lower(narrowed(text));
    for (const auto& [from, to] : {std::pair{"≤"sv, "<"sv}, {"≥", ">"}, {"<=", "<"}, {">=", ">"}})
        replace_all(copy, from, to);
    std::string_view rest = trim(copy);
    // Laboratories put words, brackets and stars about the sign: ND (<0.5), <LOD (0.5), <0.5*.
    const auto unwrap = [&] {
        strip(rest, "*", false, true);
        if (rest.ends_with(')') && strip(rest, "(", true, false)) strip(rest, ")", false, true);
    };
    if (rest.find('<') != std::string_view::npos) strip(rest, "nd", true, false);
    unwrap();
    const bool above = strip(rest, ">", true, false);
    const bool below = !above && (strip(rest, "<", true, false) || strip(rest, "below", true, false) ||
                                  strip(rest, "lt ", true, false) || strip(rest, " u", false, true));
    const std::string word = simplified(rest.substr(0, rest.find('(')));
    if (among(word, "bdl blq bloq blod bmdl nondetect notdetected") ||
        (below && among(word, "lod loq lloq dl mdl rl ld lq bg ng detectionlimit"))) {
        rest.remove_prefix(std::min(rest.find('('), rest.size()));
        unwrap();
        const NumberText stated = read_number(rest);
        return BoundText{true, stated.kind > Kind::word ? stated : NumberText{Kind::blank}};
    }
    const NumberText limit = read_number(rest);
    if ((!above && !below) || limit.kind <= Kind::word) return std::nullopt;
    return BoundText{below, limit};
}

}  // namespace bsps
