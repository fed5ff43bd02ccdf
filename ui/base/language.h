#pragma once

#include <QString>

#include <string>
#include <vector>

namespace bsps::ui {

struct Language {
    std::string code;
    QString name;  ///< In that language, and saying so if a model made the translation.
};

/// English comes first.
const std::vector<Language>& languages();

/// For the whole process, before any thread starts. An empty code means English. Throws UsageError for an unknown one.
void use_language(const std::string& code);

/// Sends Qt's own texts, and each class's `tr`, through that language. Call it once there is an application.
void install_translators();

}  // namespace bsps::ui
