#pragma once

#include <QWidget>

#include <optional>
#include <string>

namespace bsps::ui {

/// Searches PROJ's database. Returns a code, "none" for a plain plane, or nothing if cancelled.
std::optional<std::string> choose_crs(QWidget* parent);

}  // namespace bsps::ui
