#pragma once

#include "core/analysis/explanation.h"
#include "core/narrative/headlines.h"
#include "core/narrative/text_table.h"

/// One row's explanation, in words and tables.
namespace bsps {

/// A part as it is shown.
struct ShownPart {
    std::string label;
    double amount = 0;
};

/// The largest, in order, and then all the others as one.
std::vector<ShownPart> shown_parts(const Run& run, const Explanation& explanation, std::size_t most = 8);
/// With its sign, in the response's units.
std::string amount_text(const Run& run, double amount);
/// With the row's date, if it has one.
std::string explanation_title(const Run& run, const Explanation& explanation);
Headline explanation_headline(const Run& run, const Explanation& explanation);

/// The blend, and then the `most` heaviest candidates.
std::vector<TextColumn> guess_columns(const Run& run, const Explanation& explanation, std::size_t most);
/// Up to `most` of the nearest rows, and as many of the most similar.
std::vector<TextColumn> comparable_columns(const Run& run, const Explanation& explanation, std::size_t most);
/// Up to `most`, in one line.
std::string attributes_text(const Run& run, const Explanation& explanation, std::size_t most);

std::string explanation_text(const Run& run, const Explanation& explanation);
std::string explanation_json(const Run& run, const Explanation& explanation);

}  // namespace bsps
