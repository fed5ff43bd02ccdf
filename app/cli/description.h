#pragma once

#include <CLI/App.hpp>

#include <string>

namespace bsps::cli {

/// The version, the folder of examples, and every command with its options, as JSON. The packages for Python and R
/// spell their keywords by it, and the manual's reference is made from it.
std::string description_json(const CLI::App& app);

}  // namespace bsps::cli
