#include "ui/widgets/help.h"

#include <QDialog>
#include <QImage>
#include <QObject>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextDocument>
#include <QTextFragment>
#include <QTextImageFormat>
#include <QUrl>
#include <QVBoxLayout>
#include <Qt>

#include "core/analysis/findings.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/resources.h"

namespace bsps::ui {

namespace {

QTextBrowser* open_browser(QWidget* parent, const QString& title) {
    auto* dialog = new QDialog(parent->window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    dialog->resize(940, 640);
    auto* browser = new QTextBrowser;
    browser->setAccessibleName(title);
    browser->document()->setDocumentMargin(18);
    (new QVBoxLayout(dialog))->addWidget(browser);
    dialog->show();
    return browser;
}

/// Markdown gives pictures no size, and screenshots are wider than the page.
void shrink_pictures(QTextDocument* document) {
    for (QTextBlock block = document->begin(); block.isValid(); block = block.next()) {
        const QTextFragment fragment = block.begin().fragment();
        QTextImageFormat picture = fragment.charFormat().toImageFormat();
        if (!fragment.isValid() || !picture.isValid()) continue;
        const QImage image =
            QImage(bundled_file("manual/" + picture.name())).scaledToWidth(840, Qt::SmoothTransformation);
        document->addResource(QTextDocument::ImageResource, QUrl(picture.name()), image);
    }
    document->markContentsDirty(0, document->characterCount());
}

}  // namespace

void show_glossary(QWidget* parent) {
    QString html = "<table cellpadding=5>";
    for (const auto& [term, meaning] : glossary())
        html += QString("<tr><td><b>%1</b></td><td>%2</td></tr>")
                    .arg(qs(term).toHtmlEscaped(), qs(meaning).toHtmlEscaped());
    open_browser(parent, tr("What the terms mean"))->setHtml(html + "</table>");
}

void show_manual(QWidget* parent) {
    QTextBrowser* browser = open_browser(parent, tr("BSPS Studio manual"));
    browser->setOpenLinks(false);
    QObject::connect(browser, &QTextBrowser::anchorClicked, browser, [browser](const QUrl& link) {
        if (link.isRelative() && link.path().endsWith(".md"))
            browser->setSource(QUrl::fromLocalFile(bundled_file("manual/" + link.path())));
    });
    QObject::connect(browser, &QTextBrowser::sourceChanged, browser,
                     [browser] { shrink_pictures(browser->document()); });
    auto* column = qobject_cast<QVBoxLayout*>(browser->parentWidget()->layout());
    column->insertLayout(0, row_of({button(tr("Back"), [browser] { browser->backward(); }),
                                    button(tr("Contents"), [browser] { browser->home(); }), nullptr}));
    browser->setSource(QUrl::fromLocalFile(bundled_file("manual/README.md")));
}

QString meaning_of(const QString& term) {
    const auto found = std::ranges::find(glossary(), term.toStdString(), &std::pair<std::string, std::string>::first);
    return found != glossary().end() ? qs(found->second) : QString();
}

QPushButton* glossary_link(QWidget* page) {
    return button(
        tr("What do the terms mean?"), [page] { show_glossary(page); }, Look::link);
}

}  // namespace bsps::ui
