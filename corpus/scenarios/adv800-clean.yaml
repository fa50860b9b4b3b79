# Calls of every kind, and a text message.
version: 1
format: adv800
records:
  - datagram.type: HEARTBEAT
  - datagram.type: HEARTBEAT
  - datagram.type: HEARTBEAT
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725436
    adv800.timestamp: 1995-10-04T14:20:09Z
    adv800.dialed: "8005550170"
    adv800.originating: "4165550178"
    adv800.conversion: "9055550166"
    adv800.duration: 16
  - datagram.type: CALL RELEASED
    adv800.cin: 4725436
    adv800.timestamp: 1995-10-04T14:20:19Z
    adv800.dialed: "8005550170"
    adv800.originating: "4165550178"
    adv800.conversion: "9055550166"
    adv800.duration: 10
    adv800.cause: 1  # called party hung up
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725437
    adv800.timestamp: 1995-10-04T14:20:25Z
    adv800.dialed: "8885550121"
    adv800.originating: "6135550110"
    adv800.conversion: ""
    adv800.duration: 10
    adv800.flags.call_prompter: set
  - datagram.type: CALL RELEASED
    adv800.cin: 4725437
    adv800.timestamp: 1995-10-04T14:20:34Z
    adv800.dialed: "8885550121"
    adv800.originating: "6135550110"
    adv800.conversion: ""
    adv800.duration: 9
    adv800.cause: 2  # calling party hung up
    adv800.flags.call_prompter: set
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725437
    adv800.timestamp: 1995-10-04T14:20:34Z
    adv800.dialed: "8885550121"
    adv800.originating: "6135550110"
    adv800.conversion: "4165550185"
    adv800.duration: 5
  - datagram.type: CALL RELEASED
    adv800.cin: 4725437
    adv800.timestamp: 1995-10-04T14:21:44Z
    adv800.dialed: "8885550121"
    adv800.originating: "6135550110"
    adv800.conversion: "4165550185"
    adv800.duration: 70
    adv800.cause: 1  # called party hung up
  - datagram.type: CALL INCOMPLETE
    adv800.cin: 4725438
    adv800.timestamp: 1995-10-04T14:21:45Z
    adv800.dialed: "8005550190"
    adv800.originating: "5145550125"
    adv800.conversion: "4165550189"
    adv800.cause: 3  # other
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725439
    adv800.timestamp: 1995-10-04T14:21:47Z
    adv800.dialed: "8885550194"
    adv800.originating: "4165550175"
    adv800.conversion: "6135550160"
    adv800.duration: 9
  - datagram.type: CALL RELEASED
    adv800.cin: 4725439
    adv800.timestamp: 1995-10-04T14:25:56Z
    adv800.dialed: "8885550194"
    adv800.originating: "4165550175"
    adv800.conversion: "6135550160"
    adv800.duration: 249
    adv800.cause: 1  # called party hung up
  - datagram.type: CALL NOT ANSWERED
    adv800.cin: 4725440
    adv800.timestamp: 1995-10-04T14:26:02Z
    adv800.dialed: "8885550118"
    adv800.originating: "9055550163"
    adv800.conversion: "6135550149"
    adv800.duration: 22
    adv800.cause: 2  # calling party hung up
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725441
    adv800.timestamp: 1995-10-04T14:26:05Z
    adv800.dialed: "8885550127"
    adv800.originating: "4165550149"
    adv800.conversion: "5145550166"
    adv800.duration: 16
  - datagram.type: CALL RELEASED
    adv800.cin: 4725441
    adv800.timestamp: 1995-10-04T14:27:25Z
    adv800.dialed: "8885550127"
    adv800.originating: "4165550149"
    adv800.conversion: "5145550166"
    adv800.duration: 80
    adv800.cause: 1  # called party hung up
  - datagram.type: CALL INCOMPLETE
    adv800.cin: 4725442
    adv800.timestamp: 1995-10-04T14:27:33Z
    adv800.dialed: "8005550134"
    adv800.originating: "6135550126"
    adv800.conversion: "4165550116"
    adv800.cause: 3  # other
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725443
    adv800.timestamp: 1995-10-04T14:27:41Z
    adv800.dialed: "8885550113"
    adv800.originating: "4165550189"
    adv800.conversion: "5145550164"
    adv800.duration: 7
  - datagram.type: CALL RELEASED
    adv800.cin: 4725443
    adv800.timestamp: 1995-10-04T14:27:51Z
    adv800.dialed: "8885550113"
    adv800.originating: "4165550189"
    adv800.conversion: "5145550164"
    adv800.duration: 10
    adv800.cause: 2  # calling party hung up
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725444
    adv800.timestamp: 1995-10-04T14:27:55Z
    adv800.dialed: "8885550193"
    adv800.originating: "613555"
    adv800.conversion: "9055550167"
    adv800.duration: 3
    adv800.flags.display_blocked: set
  - datagram.type: CALL RELEASED
    adv800.cin: 4725444
    adv800.timestamp: 1995-10-04T14:28:19Z
    adv800.dialed: "8885550193"
    adv800.originating: "613555"
    adv800.conversion: "9055550167"
    adv800.duration: 24
    adv800.cause: 3  # unknown
    adv800.flags.display_blocked: set
  - datagram.type: CALL NOT ANSWERED
    adv800.cin: 4725445
    adv800.timestamp: 1995-10-04T14:28:25Z
    adv800.dialed: "8005550145"
    adv800.originating: "9055550139"
    adv800.conversion: "9055550147"
    adv800.duration: 30
    adv800.cause: 2  # calling party hung up
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725446
    adv800.timestamp: 1995-10-04T14:28:31Z
    adv800.dialed: "8005550147"
    adv800.originating: "514555"
    adv800.conversion: "5145550104"
    adv800.duration: 15
    adv800.flags.display_blocked: set
  - datagram.type: CALL RELEASED
    adv800.cin: 4725446
    adv800.timestamp: 1995-10-04T14:29:09Z
    adv800.dialed: "8005550147"
    adv800.originating: "514555"
    adv800.conversion: "5145550104"
    adv800.duration: 38
    adv800.cause: 1  # called party hung up
    adv800.flags.display_blocked: set
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725447
    adv800.timestamp: 1995-10-04T14:29:14Z
    adv800.dialed: "8005550171"
    adv800.originating: "6135550189"
    adv800.conversion: "6135550142"
    adv800.duration: 20
  - datagram.type: CALL RELEASED
    adv800.cin: 4725447
    adv800.timestamp: 1995-10-04T14:30:00Z
    adv800.dialed: "8005550171"
    adv800.originating: "6135550189"
    adv800.conversion: "6135550142"
    adv800.duration: 46
    adv800.cause: 3  # unknown
  - datagram.type: CALL ANSWERED
    adv800.cin: 4725448
    adv800.timestamp: 1995-10-04T14:30:01Z
    adv800.dialed: "8885550120"
    adv800.originating: "5145550169"
    adv800.conversion: "9055550150"
    adv800.duration: 13
  - datagram.type: CALL RELEASED
    adv800.cin: 4725448
    adv800.timestamp: 1995-10-04T14:30:59Z
    adv800.dialed: "8885550120"
    adv800.originating: "5145550169"
    adv800.conversion: "9055550150"
    adv800.duration: 58
    adv800.cause: 1  # called party hung up
  - datagram.type: EVENT MESSAGE
    adv800.timestamp: 1995-10-04T15:20:00Z
    adv800.event_class: BROADCAST
    adv800.event_code: TEXT MESSAGE
    adv800.text: "Service pause on Sunday, 0400 to 0415"
  - datagram.type: HEARTBEAT
