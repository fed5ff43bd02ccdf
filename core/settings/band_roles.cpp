#include "core/settings/band_roles.h"

#include <algorithm>
#include <regex>

#include "core/base/numeric.h"
#include "core/base/text.h"

namespace bsps {
namespace {

enum class Meaning : std::uint8_t { model, mean, median, variance, sd, lower, upper, other };

struct Band {
    Meaning meaning = Meaning::model;
    std::string stem;        ///< The words that name its model.
    double level = missing;  ///< Of the interval that a bound belongs to.
};

/// Takes a quantile such as Q0.05, p95, 2.5% or 0.975quant out of the text.
double take_quantile(std::string& text) {
    static const std::regex pattern(
        R"((?:^|[^a-z0-9])(?:(q|p|quant|quantile|perc|percentile)[ _=.]{0,3}(\d+(?:\.\d+)?)%?|x?(\d+(?:\.\d+)?)[ _]?(%|quant|quantile))$)");
    std::smatch found;
    if (text.size() > 200 || !std::regex_search(text, found, pattern)) return missing;
    const std::string digits = found[found[2].matched ? 2 : 3];
    const double number = read_number(digits).with_point;
    const bool whole = digits.find('.') == std::string::npos;
    // p1 and Q3 number periods and quarters.
    if (whole && digits.size() == 1 && number != 5 && text.back() != '%') return missing;
    double share = digits.starts_with("0.") && text.back() != '%' ? number : number / 100;
    if (whole && digits.size() == 3 && found[2].matched) share = number / 1000;
    if (!(share > 0 && share < 1)) return missing;
    text.erase(found.position());
    return share;
}

Meaning meaning_of(const std::string& word) {
    if (among(word, "sd std stdev stddev se sem stderr sigma stde")) return Meaning::sd;
    if (among(word, "var variance pev mse msep sigma2")) return Meaning::variance;
    if (among(word, "lower lwr lcl lci lowerci")) return Meaning::lower;
    if (among(word, "upper upr ucl uci upperci")) return Meaning::upper;
    if (among(word, "median")) return Meaning::median;
    if (among(word, "min max count cv clamping novel mess mask qa quality extrapolation exceedance"))
        return Meaning::other;
    if (among(word, "mean avg average pred predicted prediction fit fitted estimate mu")) return Meaning::mean;
    return Meaning::model;
}

Band read_description(const std::string& description) {
    Band band;
    std::string text = lower(description);
    const double share = take_quantile(text);
    if (!std::isnan(share)) {
        band.meaning = share == 0.5 ? Meaning::median : (share < 0.5 ? Meaning::lower : Meaning::upper);
        band.level = std::round(std::abs(1 - 2 * share) * 1e6) / 1e6;
    }
    std::vector<std::string> rest;
    for (const std::string& word : words_of(description.substr(0, text.size()))) {
        const std::size_t digits = std::min(word.find_first_of("0123456789"), word.size());
        Meaning meaning = meaning_of(word);
        if (const Meaning bound = meaning_of(word.substr(0, digits));
            bound == Meaning::lower || bound == Meaning::upper)
            meaning = bound;
        if (!rest.empty() && rest.back() == "standard" && among(word, "deviation error dev")) {
            meaning = Meaning::sd;
            rest.pop_back();
        }
        const auto is_bound = [](Meaning m) { return m == Meaning::lower || m == Meaning::upper; };
        band.meaning = std::max(band.meaning, meaning);
        if (is_bound(band.meaning) && among(word.substr(digits), "50 68 80 90 95 99")) {
            band.level = read_number(word.substr(digits)).with_point / 100;
        } else if (meaning == Meaning::model &&
                   !(band.meaning > Meaning::median && among(word, "error err dev bound limit ci"))) {
            rest.push_back(word);
        }
    }
    band.stem = join(rest, "_");
    return band;
}

std::string column_of(std::size_t band) {
    return fmt::format("band{}", band + 1);
}

void add_uncertainty(const std::vector<Band>& bands, const std::string* stem, CandidateSpec& spec) {
    const auto is = [&](std::size_t b, Meaning meaning) {
        return bands[b].meaning == meaning && (stem == nullptr || bands[b].stem == *stem);
    };
    for (std::size_t b = 0; b < bands.size(); ++b) {
        if (!is(b, Meaning::variance) && !is(b, Meaning::sd)) continue;
        spec.uncertainty = is(b, Meaning::sd) ? Uncertainty::sd : Uncertainty::variance;
        spec.spread = {column_of(b)};
        return;
    }
    // The widest pair of bounds.
    for (std::size_t low = 0; low < bands.size(); ++low) {
        for (std::size_t high = 0; is(low, Meaning::lower) && high < bands.size(); ++high) {
            const double level = std::isnan(bands[low].level) ? CandidateSpec().level : bands[low].level;
            if (!is(high, Meaning::upper) || std::abs(bands[high].level - level) > 1e-6 ||
                (!spec.spread.empty() && level <= spec.level))
                continue;
            spec.uncertainty = Uncertainty::interval;
            spec.spread = {column_of(low), column_of(high)};
            spec.level = level;
        }
    }
}

/// Drops the start that all names share, up to a separator.
void shorten(std::vector<CandidateSpec>& specs) {
    std::string shared = specs.front().name;
    for (const CandidateSpec& spec : specs) shared.erase(std::ranges::mismatch(shared, spec.name).in1, shared.end());
    const std::size_t length = shared.find_last_of("_.- ") + 1;
    std::vector<std::string> taken;
    taken.reserve(specs.size());
    for (CandidateSpec& spec : specs)
        taken.push_back(spec.name =
                            distinct_name(spec.name.size() > length ? spec.name.substr(length) : spec.mean, taken));
}

}  // namespace

bool is_undescribed(const std::string& description) {
    const std::string letters = simplified(description);
    const std::string word = letters.substr(0, letters.find_last_not_of("0123456789") + 1);
    return letters.empty() || among(word, "band layer lyr b");
}

bool says_variance(const std::string& description) {
    return read_description(description).meaning == Meaning::variance;
}

std::vector<CandidateSpec> candidates_in_bands(const std::vector<std::string>& descriptions) {
    std::vector<Band> bands(descriptions.size());
    std::ranges::transform(descriptions, bands.begin(), read_description);
    const bool second_says_nothing = bands.size() > 1 && bands[1].meaning == Meaning::model &&
                                     (is_undescribed(descriptions[1]) || descriptions[0] == descriptions[1] ||
                                      (bands[0].meaning == Meaning::mean && bands[0].stem.empty()));
    if (second_says_nothing) return {{.mean = "band1", .uncertainty = Uncertainty::variance, .spread = {"band2"}}};
    std::vector<std::size_t> centres = indices(bands.size());
    std::erase_if(centres, [&](std::size_t b) {
        const auto outranks = [&](const Band& other) {
            return other.meaning < Meaning::median && other.stem == bands[b].stem;
        };
        return bands[b].meaning > Meaning::median ||
               (bands[b].meaning == Meaning::median && std::ranges::any_of(bands, outranks));
    });
    if (centres.empty()) return {{.mean = "band1"}};
    std::vector<CandidateSpec> specs;
    for (const std::size_t b : centres) {
        CandidateSpec& spec = specs.emplace_back(CandidateSpec{
            .name = bands[b].meaning == Meaning::model ? descriptions[b] : bands[b].stem, .mean = column_of(b)});
        add_uncertainty(bands, centres.size() == 1 ? nullptr : &bands[b].stem, spec);
    }
    shorten(specs);
    return specs;
}

std::optional<std::size_t> band_named(const std::vector<std::string>& descriptions, const std::string& name) {
    const std::string wanted = simplified(name);
    for (const bool whole : {true, false}) {
        const auto fits = [&](const std::string& description) {
            const std::vector<std::string> words = words_of(description);
            std::string end;
            for (auto word = words.rbegin(); word != words.rend() && end.size() < wanted.size(); ++word)
                end.insert(0, simplified(*word));
            return !wanted.empty() && (whole ? simplified(description) : end) == wanted;
        };
        if (std::ranges::count_if(descriptions, fits) == 1)
            return std::ranges::find_if(descriptions, fits) - descriptions.begin();
    }
    return std::nullopt;
}

}  // namespace bsps
