# At home, with four WLANs in range. The operator's rule prefers the office's during working hours.
sim:
  imsi: 001010000000001
  operatorWlans: [operator-hotspot]
time: 2027-03-10T12:00
place:
  position: { latitude: 48.858, longitude: 2.294 }
networks:
  - name: cafe
    plmns: [99901]
  - name: operator-hotspot
    plmns: [00101]
  - name: office
    plmns: [00101]
  # The device moves here once it has pulled the policies of andsf.yaml, which forbid the others.
  - name: Campus
    plmns: [00101]
andsf:
  policies:
    - name: working-hours
      priority: 1
      times: { from: "08:00", to: "18:00" }
      area:
        circles: { latitude: 48.858, longitude: 2.294, radius: 500 }
      access:
        - { technology: wlan, ssid: office, priority: 1 }
        - { technology: wlan, priority: 10 }
