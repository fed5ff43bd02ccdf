#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <QCoreApplication>
#include <QString>
#include <QStringList>

namespace bsps::ui {

inline QString tr(const char* text) {
    return QCoreApplication::translate("bsps", text);
}
inline QString qs(std::string_view text) {
    return QString::fromUtf8(QByteArrayView(text));
}
QStringList qs(const std::vector<std::string>& texts);
/// A message without its mentions of command-line flags.
QString for_window(std::string_view message);

}  // namespace bsps::ui
