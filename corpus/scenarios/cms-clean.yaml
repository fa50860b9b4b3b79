# Six calls.
version: 1
format: cms
records:
  - datagram.type: HEARTBEAT
  - datagram.type: HEARTBEAT
  - datagram.type: HEARTBEAT
  - datagram.type: CALL DETAIL
    cms.call_code: 6  # Direct Distance Dial
    cms.call_type: 2  # originating
    cms.answered: 1  # answered
    cms.overseas: 0  # not overseas
    cms.connect_time: 1995-10-04T14:20:00Z
    cms.elapsed: 464
    cms.ring: 9
    cms.originating: "4165550113"
    cms.dialed: "9055550159"
    cms.terminating: "9055550159"
  - datagram.type: CALL DETAIL
    cms.call_code: 6  # Direct Distance Dial
    cms.call_type: 2  # originating
    cms.answered: 1  # answered
    cms.overseas: 0  # not overseas
    cms.connect_time: 1995-10-04T14:20:57Z
    cms.elapsed: 192
    cms.ring: 25
    cms.originating: "6135550141"
    cms.dialed: "5145550163"
    cms.terminating: "5145550163"
  - datagram.type: CALL DETAIL
    cms.call_code: 142  # 800 Advantage
    cms.call_type: 3  # terminating
    cms.answered: 1  # answered
    cms.overseas: 0  # not overseas
    cms.connect_time: 1995-10-04T14:21:03Z
    cms.elapsed: 56
    cms.ring: 17
    cms.originating: "6135550186"
    cms.dialed: "8005550121"
    cms.terminating: "4165550147"
  - datagram.type: CALL DETAIL
    cms.call_code: 6  # Direct Distance Dial
    cms.call_type: 2  # originating
    cms.answered: 1  # answered
    cms.overseas: 0  # not overseas
    cms.connect_time: 1995-10-04T14:21:09Z
    cms.elapsed: 120
    cms.ring: 12
    cms.originating: "5145550162"
    cms.dialed: "5145550106"
    cms.terminating: "5145550106"
  - datagram.type: CALL DETAIL
    cms.call_code: 142  # 800 Advantage
    cms.call_type: 3  # terminating
    cms.answered: 1  # answered
    cms.overseas: 0  # not overseas
    cms.connect_time: 1995-10-04T14:22:00Z
    cms.elapsed: 28
    cms.ring: 9
    cms.originating: "9055550194"
    cms.dialed: "8005550137"
    cms.terminating: "4165550175"
  - datagram.type: CALL DETAIL
    cms.call_code: 142  # 800 Advantage
    cms.call_type: 3  # terminating
    cms.answered: 1  # answered
    cms.overseas: 0  # not overseas
    cms.connect_time: 1995-10-04T14:22:16Z
    cms.elapsed: 9
    cms.ring: 8
    cms.originating: "5145550125"
    cms.dialed: "8005550149"
    cms.terminating: "4165550184"
