#include "ui/base/text.h"

#include <QRegularExpression>

namespace bsps::ui {

QStringList qs(const std::vector<std::string>& texts) {
    QStringList list;
    for (const std::string& text : texts) list.append(qs(text));
    return list;
}

QString for_window(std::string_view message) {
    static const QRegularExpression flags(R"( \((--|:)[^)]*\))");
    return qs(message).remove(flags);
}

}  // namespace bsps::ui
