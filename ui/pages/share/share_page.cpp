#include <QClipboard>
#include <QFontDatabase>
#include <QFormLayout>
#include <QGridLayout>
#include <QGuiApplication>
#include <QHBoxLayout>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QString>
#include <QVBoxLayout>

#include "ui/pages/pages.h"
#include "ui/pages/share/exports.h"
#include "ui/pages/share/story_card.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

class SharePage : public Page {
public:
    explicit SharePage(Document& open) : Page(open), story_(new StoryCard(open)) {
        auto* files = new Card;
        files->column()->addWidget(heading(tr("Files")));
        files->column()->addWidget(run_choice());
        auto* grid = new QGridLayout;
        grid->setColumnStretch(1, 1);
        grid->setSpacing(7);
        const auto add = [&](const QString& name, const QString& meaning, void (Exports::*action)() const) {
            const int row = grid->count() / 2;
            grid->addWidget(Exports::opener(this, open, name, action, row == 0), row, 0);
            grid->addWidget(muted(meaning), row, 1);
        };
        add(tr("Predict over an area…"),
            tr("A GeoTIFF or NetCDF of the prediction, with any limit or cutoff from Decide."), &Exports::prediction);
        add(tr("Classes as polygons…"), tr("The prediction's classes, parted at any limit."), &Exports::classes);
        add(tr("Report…"), tr("Findings, maps and charts in one HTML or PDF file."), &Exports::report);
        add(tr("Slides…"), tr("The presentation as a PDF, or for PowerPoint."), &Exports::slides);
        add(tr("Table of areas…"), tr("The mean in each area, with its interval."), &Exports::areas);
        add(tr("Points…"), tr("Your rows, with their predictions and weights."), &Exports::points);
        add(tr("Weight maps…"), tr("A GeoTIFF of the weights, with a style for QGIS."), &Exports::weights);
        add(tr("Predict at new points…"), tr("From a file of places with the same columns."), &Exports::new_points);
        add(tr("Draws…"), tr("The chains, for your own diagnostics."), &Exports::draws);
        files->column()->addLayout(grid);

        auto* repeat = new Card;
        command_->setReadOnly(true);
        command_->setAccessibleName(tr("Command"));
        command_->setTabChangesFocus(true);
        command_->setMinimumHeight(110);
        command_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
        command_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
        QHBoxLayout* top = row_of({heading(tr("Commands that repeat all this")), button(tr("Copy"), [this] {
                                       QGuiApplication::clipboard()->setText(command_->toPlainText());
                                       Q_EMIT document.announced(tr("The commands are on the clipboard."));
                                   })});
        top->setStretch(0, 1);
        repeat->column()->addLayout(top);
        repeat->column()->addWidget(command_);
        auto* left = new QVBoxLayout;
        left->addWidget(files);
        left->addWidget(repeat, 1);
        auto* row = new QHBoxLayout;
        left->setContentsMargins(0, 0, 0, 0);
        row->addWidget(scrolling(left), 2);
        row->addWidget(story_, 3);
        lay_out_results(row);
        connect(&document, &Document::exported, this, [this] { invalidate(); });
    }

private:
    void refresh() override {
        if (!document.run()) return;
        story_->refresh();
        command_->setPlainText(qs(document.commands()));
    }

    StoryCard* story_;
    QPlainTextEdit* command_ = new QPlainTextEdit;
};

}  // namespace

Page* make_share_page(Document& document) {
    return new SharePage(document);
}

}  // namespace bsps::ui
