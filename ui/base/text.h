#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <QCoreApplication>
#include <QString>
#include <QStringList>

#include "core/base/language.h"

namespace bsps::ui {

inline QString tr(const char* text) {
    return QString::fromUtf8(QByteArrayView(translated(text)));
}
inline QString qs(std::string_view text) {
    return QString::fromUtf8(QByteArrayView(text));
}
QStringList qs(const std::vector<std::string>& texts);
/// A file that is compiled into the program; empty if there is none.
QByteArray embedded(const QString& name);

/// Broken into lines of at most this many characters, at a gap where there is one.
QString wrapped(const QString& text, qsizetype characters);

/// A message without its mentions of command-line flags.
QString for_window(std::string_view message);

}  // namespace bsps::ui
