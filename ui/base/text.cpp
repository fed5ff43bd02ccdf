#include "ui/base/text.h"

#include <QFile>
#include <QRegularExpression>

namespace bsps::ui {

QStringList qs(const std::vector<std::string>& texts) {
    QStringList list;
    for (const std::string& text : texts) list.append(qs(text));
    return list;
}

QByteArray embedded(const QString& name) {
    QFile file(":/bsps/" + name);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

QString wrapped(const QString& text, qsizetype characters) {
    QString result;
    QString rest = text;
    while (rest.size() > characters) {
        static const QRegularExpression gap("[ _/-]");
        const qsizetype last = rest.left(characters).lastIndexOf(gap);
        qsizetype cut = last >= characters / 3 ? last + 1 : characters;
        if (rest[cut].isLowSurrogate()) --cut;
        result += rest.left(cut).trimmed() + '\n';
        rest = rest.mid(cut);
    }
    return result + rest;
}

QString for_window(std::string_view message) {
    static const QRegularExpression flags(R"( \((--|:)[^)]*\))");
    return qs(message).remove(flags);
}

}  // namespace bsps::ui
