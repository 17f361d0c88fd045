# yaml-language-server: $schema=terms.schema.json
#
# The prices and clauses here are made up. Replace them with yours, running `yakkan terms check` as you go.
# Money is in yen with tax, and has no commas. `clause` is the provision's number, and is printed on the bill.
# Every section and kind of charge is described in yakkan's docs/terms-files.md.
format: 1
id: my-terms # what requests give as `terms`
retailer: 例の電力株式会社
title: 電気供給約款
effective: 2025-04-01 # prices readings from this day on. For new prices, copy the file and give a later day
areas: [tokyo]

rounding: {clause: 4} # the charge is cut to the yen. To round each line, add lines: {to: yen, mode: down}
changes: {clause: 30, within_period: false} # may a change of size or plan split a period?
proration: {clause: 20, over: metering_period, on_start_or_end: true} # 日割計算
levy: {clause: 別表1} # 再エネ賦課金. Its unit price and the state's subsidy come with yakkan
payment:
  clause: 21
  rolls: true # a due date moves on to the next bank day
  due: [{clause: 21(2), days_after: 30}]

unit_prices:
  - name: fuel # 燃料費調整単価, worked out each month from import prices
    kind: fuel_formula
    label: 燃料費調整単価
    clause: 別表2(1)
    crude: 0.1 # α
    lng: 0.4 # β
    coal: 0.6 # γ
    base_price: 50000 # 基準燃料価格
    base_unit: 0.2 # 基準単価, in yen: 16銭5厘 is 0.165
    # cap: 75000 # the highest average fuel price that is passed on

plans:
  b: # what requests give as `plan`
    name: 従量電灯B
    clause: 15
    size: {clause: 15(3), unit: amperes} # or kva, or kw
    charges: # applied in this order
      - kind: base_table # or base_per_unit, base_flat, minimum_charge
        clause: 15(4)イ
        prices: {10: 300, 15: 450, 20: 600, 30: 900, 40: 1200, 50: 1500, 60: 1800}
        no_use: 0.5 # the part that is charged when nothing is used
      - kind: tiers
        clause: 15(4)ロ
        shrink: {clause: 20(2)} # the steps shrink in a prorated period
        tiers:
          - {up_to: 120, price: 30.00}
          - {up_to: 300, price: 35.00}
          - {price: 40.00}
      - {kind: adjustment, clause: 別表2(2)} # kWh × the fuel unit
      # - {kind: percent_discount, clause: 16, label: セット割引, of: [base, energy], percent: 5, option: gas}
      # - {kind: fixed_discount, clause: 17, label: 口座振替割引, price: 55, option: debit}
      # - {kind: minimum_monthly, clause: 15(4)ハ, of: [base, energy, fuel], price: 330}

examples: # bills that you know to be right. The check prices each one
  - name: 30 A and 260 kWh
    plan: b
    contract: {amperes: 30}
    period: {previous_reading: 2025-04-10, reading: 2025-05-12}
    usage: {kwh: 260}
    # 900 + 120 × 30 + 140 × 35 + 260 × 1.96 = 9,909.60, cut to the yen, and a levy of 260 × 3.98
    expect: {total: 10943, lines: {base: 900, energy: 8500, fuel: 509.60}}
