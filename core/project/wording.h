#pragma once

#include "core/project/project.h"

/// The user's own words and colours, which change no number.
namespace bsps {

/// A column's, category's, area's or model's alias or, with none, its name with spaces for underscores.
std::string prose_name(const Settings& settings, const std::string& name);
std::vector<std::string> prose_names(const Settings& settings, std::vector<std::string> names);
std::string model_name(const Run& run, std::size_t candidate);
/// Of a model, an ensemble or the synthesis.
std::string prose_name(const Settings& settings, const ScoreLine& line);
/// To begin a sentence or a caption. A name such as pH, whose second letter is a capital, stays as it is.
std::string capitalised(std::string text);

/// The label, or else the column's name in prose.
std::string response_name(const Run& run);
/// Those of the predictions. A probability has none.
std::string units_of(const Run& run);
/// "Zinc (mg/kg)".
std::string with_units(const std::string& name, const std::string& units);
/// "412 mg/kg", "$181,000".
std::string quantity_text(double value, const std::string& units, int digits = 3);
/// A prediction as people read it: a probability is a percentage.
std::string value_text(const Run& run, double value);
/// An estimate or an end of its interval, to three digits or to as many as an interval of this width needs.
std::string value_text(const Run& run, double value, double width);

/// The size of an error, to two digits.
std::string miss_text(const Run& run, double miss);

/// A distance between places: in metres or kilometres, or in the coordinates' own units on a plain plane.
std::string distance_text(const Run& run, double distance);

/// Each candidate's place in the list of colours.
std::vector<std::size_t> colour_numbers(const std::string& palette, const std::vector<std::string>& names);
std::vector<std::string> candidate_names(const Settings& settings);

/// `after` is an edit of `before`. Keeps each candidate's colour through it, and gives new names, labels and units to
/// the runs and the validation that it leaves current otherwise.
Project with_wording_carried(const Project& before, Project after);
/// The same for work that was asked for under `before`, and ends under `after`. It is returned as it is if they differ
/// in more than words.
std::shared_ptr<const Run> in_new_words(std::shared_ptr<const Run> run, const Settings& before, const Settings& after);
Validation in_new_words(Validation validation, const Settings& before, const Settings& after);
/// With further aliases in its settings, its runs and its validation.
Project with_aliases(Project project, const std::vector<std::string>& aliases);
/// `settings` with the label, the units and the aliases of `words`.
Settings with_words_of(const Settings& words, Settings settings);

}  // namespace bsps
