#include "core/selection/response_kind.h"

#include <algorithm>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"

namespace bsps {
namespace {

constexpr std::size_t most_classes = 30;

bool has_word(const std::string& name, const std::set<std::string>& words) {
    return std::ranges::any_of(words_of(name), [&](const std::string& word) { return words.contains(word); });
}

}  // namespace

void refuse_unless_quantity(const std::string& name, const std::string& units, const std::vector<double>& values) {
    const auto [least, most] = std::ranges::minmax(values);
    const bool named_angle =
        has_word(name, {"direction", "dir", "bearing", "azimuth", "heading", "aspect", "strike", "wdir"}) ||
        (among(lower(units), "degrees deg °") && most > 270);
    if (named_angle && least >= 0 && least < 90 && most > 270 && most <= 360)
        refuse(
            "The response \"{}\" seems to be a compass bearing, and the mean of the angles 350 and 10 is not 180. Map "
            "its sine and its cosine, each as a column of its own. If it is no angle, say so (--family gaussian).",
            name);
    const std::set<double> codes(values.begin(), values.end());
    const bool whole = std::ranges::all_of(codes, [](double code) { return std::floor(code) == code; });
    if (whole && codes.size() <= most_classes &&
        has_word(name, {"class", "code", "type", "category", "landcover", "landuse", "lulc"}))
        refuse(
            "The response \"{}\" seems to hold the codes of {} classes, whose average means nothing. Map each class as "
            "a column of yes or no. If the numbers are amounts, say so (--family gaussian).",
            name, codes.size());
}

bool is_percentage(const std::string& name, const std::string& units, const std::vector<double>& values) {
    const bool named_so = among(lower(units), "% percent") || name.ends_with('%') || name.ends_with("(%)") ||
                          has_word(name, {"percent", "percentage", "pct"});
    const bool of_change =
        has_word(name, {"change", "growth", "difference", "diff", "anomaly", "normal", "saturation"});
    return named_so && !of_change && std::ranges::min(values) >= 0 && std::ranges::max(values) <= 100;
}

}  // namespace bsps
