#pragma once

#include "core/narrative/headlines.h"
#include "core/narrative/text_table.h"

/// Which candidate to trust, where and why, and what each adds, in words that an audience can read too.
namespace bsps {

/// The share of the sites at which each candidate is clearly the most accurate.
std::vector<double> winning_shares(const Run& run);
/// Whether the map of the most accurate model is all but of one colour.
bool has_one_winner(const Run& run);
/// The rows that the comparison rests on, and what it takes for granted.
std::string accuracy_basis(const Run& run);
Finding which_is_most_accurate(const Run& run);

/// "under 800", "town" or "Jul".
std::string step_text(const Run& run, const Trend& trend, const Trend::Step& step);
/// The covariate's name in prose, or "month".
std::string trend_name(const Run& run, const Trend& trend);
/// `trend` is a position among the run's.
Finding why_there(const Run& run, std::size_t trend);
Headline trend_headline(const Run& run, std::size_t trend);
/// For a run whose weights have covariates.
Finding what_weights_follow(const Run& run);

Finding what_each_adds(const Run& run);
Headline omissions_headline(const Run& run);
/// "Needed", "Could be dropped" or "Not clear".
std::string need_text(const Run& run, std::size_t candidate);
/// With its sign: "+4.2%".
std::string change_text(double share);
/// Each candidate's own error and weight, and the loss without it.
std::vector<TextColumn> candidate_columns(const Run& run);

}  // namespace bsps
