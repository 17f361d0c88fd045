"""The monthly notice of unit prices (燃料費調整単価のお知らせ), as a page and as CSV."""

from yakkan.rates.files.notice.render import notice_csv, notice_html

__all__ = ["notice_csv", "notice_html"]
