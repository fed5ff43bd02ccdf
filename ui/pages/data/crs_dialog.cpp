#include "ui/pages/data/crs_dialog.h"

#include <QDialog>
#include <QLineEdit>
#include <QString>
#include <QTreeWidget>
#include <QTreeWidgetItem>
#include <QWidget>

#include "core/geo/crs.h"
#include "ui/jobs/task.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

class CrsDialog : public Dialog {
public:
    explicit CrsDialog(QWidget* parent)
        : Dialog(parent, tr("Coordinate reference system"), tr("Use it")), list_(new QTreeWidget) {
        auto* query = new QLineEdit;
        query->setPlaceholderText(tr("A code, a name or a place, such as 32616, UTM 16N or Ohio"));
        query->setAccessibleName(tr("Search"));
        list_->setHeaderLabels({tr("Code"), tr("Name"), tr("Area")});
        list_->setAccessibleName(tr("Systems"));
        list_->setRootIsDecorated(false);
        list_->setColumnWidth(0, 110);
        list_->setColumnWidth(1, 300);
        contents()->addWidget(query);
        contents()->addWidget(list_);
        resize(760, 460);
        connect(query, &QLineEdit::textChanged, this,
                [this](const QString& text) { search(text.trimmed().toStdString()); });
        connect(list_, &QTreeWidget::itemDoubleClicked, this, &QDialog::accept);
        search({});
        query->setFocus();
    }

    std::string code() const { return list_->currentItem()->text(0).toStdString(); }

private:
    void search(const std::string& query) {
        allow(ok(), tr("Searching…"));
        task_.start(
            [query](const Job&) {
                if (!query.empty()) return search_crs(query, 300);
                return std::vector<CrsEntry>{{"EPSG:4326", say("WGS 84: longitude and latitude"), say("World")},
                                             {"EPSG:3857", "Web Mercator", say("World")},
                                             {"none", say("A plain plane"), ""}};
            },
            [this](const std::vector<CrsEntry>& entries) {
                list_->clear();
                for (const CrsEntry& entry : entries)
                    list_->addTopLevelItem(new QTreeWidgetItem({qs(entry.code), qs(entry.name), qs(entry.area)}));
                list_->setCurrentItem(list_->topLevelItem(0));
                allow(ok(), entries.empty() ? tr("Nothing matches the search.") : QString());
            });
    }

    QTreeWidget* list_;
    Task task_;
};

}  // namespace

std::optional<std::string> choose_crs(QWidget* parent) {
    CrsDialog dialog(parent);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.code()) : std::nullopt;
}

}  // namespace bsps::ui
