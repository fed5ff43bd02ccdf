#pragma once

#include <QTableView>

#include "ui/document/document.h"

namespace bsps::ui {

/// The data's rows as they were written, with each row's role. Its selection is the document's.
class RowTable : public QTableView {
public:
    explicit RowTable(Document& document);
    void refresh();

private:
    class Model;

    void follow_selection();
    void fit_columns();
    void sort_by(int section, Qt::SortOrder direction);

    Document& document_;
    Model* model_;
    bool echoing_ = false;
    Task sort_task_;
};

}  // namespace bsps::ui
