#include "ui/base/language.h"

#include <QFile>
#include <QLibraryInfo>
#include <QTranslator>

#include "core/base/error.h"
#include "ui/base/text.h"

namespace bsps::ui {
namespace {

class CatalogueTranslator : public QTranslator {
public:
    using QTranslator::QTranslator;

    bool isEmpty() const override { return false; }
    QString translate(const char* /*context*/, const char* text, const char* /*comment*/, int /*n*/) const override {
        const std::string_view own = translated(text);
        return own.data() == text ? QString() : qs(own);
    }
};

}  // namespace

const std::vector<Language>& languages() {
    static const std::vector<Language> all{
        {"en", "English"}, {"es", "Español (traducido por un modelo)"}, {"ja", "日本語（モデルによる翻訳）"}};
    return all;
}

void use_language(const std::string& code) {
    if (!code.empty() && std::ranges::count(languages(), code, &Language::code) == 0)
        throw UsageError("--language takes en, es or ja.");
    use_catalogue(code.empty() ? "" : embedded(qs(code) + ".mo").toStdString());
}

void install_translators() {
    QCoreApplication* application = QCoreApplication::instance();
    qDeleteAll(application->findChildren<QTranslator*>());
    if (language_code() == "en") return;
    QCoreApplication::installTranslator(new CatalogueTranslator(application));
    auto* of_qt = new QTranslator(application);
    if (of_qt->load("qtbase_" + qs(language_code()), QLibraryInfo::path(QLibraryInfo::TranslationsPath)))
        QCoreApplication::installTranslator(of_qt);
}

}  // namespace bsps::ui
