#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/cartography/colours.h"
#include "core/cartography/layers.h"

namespace bsps {

/// How values become colours, and how that is explained.
struct Legend {
    struct Category {
        std::string label;
        Colour colour;
        double share;  ///< Of the rows.
    };

    /// A symbol that is explained beneath the colours.
    struct Key {
        enum class Symbol : std::uint8_t { limit, sample, hatching, pale_dot, faint_dot, proposal };

        Symbol symbol;
        std::string text;
        bool operator==(const Key&) const = default;
    };

    std::vector<Category> categories;  ///< If any, a value is a category's number and the rest is unused.
    double low = 0;
    double high = 1;
    std::vector<double> ticks;
    std::vector<double> breaks;    ///< If any, values take the colours of their classes, and not of the smooth ramp.
    std::optional<double> centre;  ///< The value that a diverging ramp is neutral at.
    Ramp ramp = ramps().front();
    bool as_percent = false;
    bool clipped_low = false;  ///< Some values lie below `low`, and take its colour.
    bool clipped_high = false;
    std::string caption;
    std::optional<double> limit;
    std::vector<Key> keys;

    /// Transparent for a missing value.
    Colour colour(double value) const;
    std::string tick_text(double value) const;
    /// Class k lies below break k, and from the one before it on.
    Colour class_colour(std::size_t k) const;
    std::string class_text(std::size_t k) const;
    std::string break_text(double value) const;
};

/// A ramp over round numbers that hold all but the outer hundredths of the values. With `centre`, it is symmetric
/// about that. Constant and empty fields get a range too.
Legend ramp_legend(std::span<const float> values, const std::string& ramp, std::optional<double> centre = {});

/// Categories with their shares of `values`.
Legend category_legend(std::span<const float> values, const std::vector<std::string>& labels,
                       const std::vector<Colour>& colours);

/// What the predictions are, with their units.
std::string response_caption(const Run& run);
/// `palette` is that of Settings.
std::vector<Colour> candidate_colours(const std::string& palette, const std::vector<std::string>& names);
std::vector<Colour> candidate_colours(const std::string& palette, const ScoreTable& table);
Colour candidate_colour(const Run& run, std::size_t candidate);

/// The legend of a view, from the layer's values at the run's own rows, so that points and surface agree.
/// Throws InputError for log classes of values that are not positive.
Legend make_legend(const Run& run, const MapView& view, std::span<const float> values);

}  // namespace bsps
