#pragma once

#include "core/project/settings.h"

/// Candidates as the command line spells them; docs/commands.md has the grammar.
namespace bsps {

/// Splits NAME=VALUE. Throws UsageError if either is empty.
std::pair<std::string, std::string> split_assignment(const std::string& text);
/// The NAME=VALUE that splits back into these. Either may be put in quotes.
std::string assignment(const std::string& name, const std::string& value);

/// From NAME=SOURCE. A source that is a column of `table` is never taken for a file. A folder gives one candidate for
/// each raster in it.
std::vector<CandidateSpec> parse_candidates(const std::string& text, const Table* table);

/// From NAME=KIND:COLUMN,...
CandidateSpec parse_model(const std::string& text);

/// The NAME=SOURCE or NAME=KIND:COLUMN,... that parses back to `spec`.
std::string candidate_text(const CandidateSpec& spec);

/// A candidate that takes its values from a file, which has not been read yet.
CandidateSpec candidate_from_file(const std::string& name, const std::string& path);

}  // namespace bsps
