#pragma once

#include "core/settings/settings.h"

/// Candidates as the command line spells them; docs/reference/candidates.md has the grammar.
namespace bsps {

/// Splits NAME=VALUE. Throws UsageError if either is empty.
std::pair<std::string, std::string> split_assignment(const std::string& text);
/// The NAME=VALUE that splits back into these. Either may be put in quotes.
std::string assignment(const std::string& name, const std::string& value);

/// From NAME=SOURCE. A source that is a column of `table` is never taken for a file. A folder gives one candidate for
/// each prediction in it, and a raster one for each model that it has a band of.
std::vector<CandidateSpec> parse_candidates(const std::string& text, const Table* table);
/// Splits NAME=SOURCE, and leaves the source as it is written.
std::pair<std::string, std::string> name_and_source(const std::string& text);
/// One candidate, whatever the source holds.
CandidateSpec parse_source(const std::string& name, const std::string& source, const Table* table = nullptr);

/// From NAME=RASTER, with its band and other options after colons.
Attachment parse_covariate(const std::string& text);
Attachment parse_raster(const std::string& name, const std::string& source);
/// The path and layer of a source of either kind, whatever else it says.
Attachment file_of(const std::string& source);
/// The texts that `parse_covariate` and `parse_raster` take.
std::string covariate_text(const Attachment& raster);
std::string source_text(const Attachment& attachment);

/// `wanted`, numbered if one of `specs` has that name already.
std::string free_name(const std::string& wanted, const std::vector<CandidateSpec>& specs);

/// From NAME=KIND:COLUMN,...
CandidateSpec parse_model(const std::string& text);

/// The NAME=SOURCE or NAME=KIND:COLUMN,... that parses back to `spec`.
std::string candidate_text(const CandidateSpec& spec);

/// A candidate that takes its values from a file, which has not been read yet.
CandidateSpec candidate_from_file(const std::string& name, const std::string& path);

}  // namespace bsps
