#pragma once

#include <nlohmann/json.hpp>

#include "core/assessment/evaluation.h"
#include "core/base/error.h"

/// The pieces that the JSON outputs share. A missing number is null.
namespace bsps {

using Json = nlohmann::ordered_json;

/// {"bsps": ..., "candidates": {NAME: ...}, "ensembles": {NAME: ...}}, with `entry` giving each line's value.
Json by_line(const ScoreTable& table, const std::function<Json(const ScoreLine&)>& entry);
Json scores_json(const ScoreTable& table, Family family);
Json warnings_json(const Notices& warnings);
std::string json_text(const Json& json);

}  // namespace bsps
