#pragma once

#include <QTableWidget>

#include "core/narrative/text_table.h"

namespace bsps::ui {

/// A table for reading, which a click on a column's title sorts: by number where cells have one, else by text.
class SortedTable : public QTableWidget {
public:
    SortedTable();

    /// One more column, while the rows are still in their first order. A missing number sorts last.
    void add_column(const TextColumn& own);
    void set_columns(const std::vector<TextColumn>& columns);
    /// Where a row stood before any sorting.
    std::size_t origin(int row) const;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void share_width();
};

}  // namespace bsps::ui
