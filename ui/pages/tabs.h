#pragma once

#include <QButtonGroup>
#include <QStackedWidget>

#include "ui/charts/chart_view.h"
#include "ui/document/document.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// One part of a step. It is refreshed only while the document has a run.
class Tab : public QWidget {
public:
    explicit Tab(Document& open_document) : document(open_document) {}
    virtual void refresh() = 0;
    bool has_run() const { return document.run() != nullptr; }

protected:
    /// A chart on a card, with its export connected.
    std::pair<Card*, ChartView*> chart_card(const std::string& id);
    void set_scrolling(QLayout* contents);

    Document& document;
};

/// Tabs under a row of their names.
class TabSet : public QWidget {
public:
    explicit TabSet(const std::vector<std::pair<QString, Tab*>>& tabs);

    void refresh();
    /// The last tab may apply only at times.
    void offer_last(bool applies);
    void rename(int tab, const QString& name) { names_->button(tab)->setText(name); }

private:
    QStackedWidget* tabs_ = new QStackedWidget;
    QButtonGroup* names_ = new QButtonGroup(this);
};

}  // namespace bsps::ui
