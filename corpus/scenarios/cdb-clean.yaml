# Twelve calls in ANSI end-of-call blocks.
version: 1
format: cdb
variant: ansi
records:
  - cdb.type: 1090  # file header
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:00:00Z
    cdb.call_reference: "0000000000000000"
    cdb.file_start: 2008-03-11T14:00:00Z
    cdb.host: "pgw-east"
    cdb.software_version: "9.7(3)"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:00:23Z
    cdb.call_reference: "47d690630000ca3c"
    cdb.correlator: "0000ca3cef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:03.958Z
    cdb.iam_sent: 2008-03-11T14:00:03.962Z
    cdb.acm_received: 2008-03-11T14:00:04.331Z
    cdb.acm_sent: 2008-03-11T14:00:04.335Z
    cdb.anm_received: 2008-03-11T14:00:12.128Z
    cdb.anm_sent: 2008-03-11T14:00:12.132Z
    cdb.originating_trunk_group: 1102
    cdb.originating_member: 23
    cdb.calling_number: "4165550108"
    cdb.dialed_number: "5145550118"
    cdb.called_number: "5145550118"
    cdb.terminating_trunk_group: 2202
    cdb.terminating_member: 22
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "CITY LIBRARY"
    cdb.first_rel: 2008-03-11T14:00:23.159Z
    cdb.second_rel: 2008-03-11T14:00:23.163Z
    cdb.rlc_received: 2008-03-11T14:00:23.219Z
    cdb.rlc_sent: 2008-03-11T14:00:23.223Z
    cdb.release_source: 1  # terminating side
    cdb.cause: 16  # normal call clearing
    cdb.charged_number: "4165550108"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:02:05Z
    cdb.call_reference: "47d690640000ca3d"
    cdb.correlator: "0000ca3def7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:04.693Z
    cdb.iam_sent: 2008-03-11T14:00:04.697Z
    cdb.acm_received: 2008-03-11T14:00:05.018Z
    cdb.acm_sent: 2008-03-11T14:00:05.022Z
    cdb.originating_trunk_group: 1103
    cdb.originating_member: 8
    cdb.calling_number: "4165550129"
    cdb.dialed_number: "4165550193"
    cdb.called_number: "4165550193"
    cdb.terminating_trunk_group: 2200
    cdb.terminating_member: 1
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "MAPLE BAKERY"
    cdb.first_rel: 2008-03-11T14:02:05.018Z
    cdb.second_rel: 2008-03-11T14:02:05.022Z
    cdb.rlc_received: 2008-03-11T14:02:05.078Z
    cdb.rlc_sent: 2008-03-11T14:02:05.082Z
    cdb.release_source: 1  # terminating side
    cdb.cause: 19  # no answer from user
    cdb.charged_number: "4165550129"
    cdb.route_list: "rl-metro"
    cdb.route: "rt-metro-1"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:02:09Z
    cdb.call_reference: "47d690690000ca3e"
    cdb.correlator: "0000ca3eef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:09.362Z
    cdb.iam_sent: 2008-03-11T14:00:09.366Z
    cdb.acm_received: 2008-03-11T14:00:09.838Z
    cdb.acm_sent: 2008-03-11T14:00:09.842Z
    cdb.originating_trunk_group: 1100
    cdb.originating_member: 6
    cdb.calling_number: "6135550109"
    cdb.dialed_number: "4165550138"
    cdb.called_number: "4165550138"
    cdb.terminating_trunk_group: 2202
    cdb.terminating_member: 6
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "FRONT DESK"
    cdb.first_rel: 2008-03-11T14:02:09.838Z
    cdb.second_rel: 2008-03-11T14:02:09.842Z
    cdb.rlc_received: 2008-03-11T14:02:09.898Z
    cdb.rlc_sent: 2008-03-11T14:02:09.902Z
    cdb.release_source: 1  # terminating side
    cdb.cause: 19  # no answer from user
    cdb.charged_number: "6135550109"
    cdb.route_list: "rl-metro"
    cdb.route: "rt-metro-1"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:04:26Z
    cdb.call_reference: "47d6906c0000ca3f"
    cdb.correlator: "0000ca3fef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:12.838Z
    cdb.iam_sent: 2008-03-11T14:00:12.842Z
    cdb.acm_received: 2008-03-11T14:00:13.305Z
    cdb.acm_sent: 2008-03-11T14:00:13.309Z
    cdb.anm_received: 2008-03-11T14:00:18.909Z
    cdb.anm_sent: 2008-03-11T14:00:18.913Z
    cdb.originating_trunk_group: 1100
    cdb.originating_member: 7
    cdb.calling_number: "4165550197"
    cdb.dialed_number: "5145550186"
    cdb.called_number: "5145550186"
    cdb.terminating_trunk_group: 2203
    cdb.terminating_member: 9
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "FRONT DESK"
    cdb.first_rel: 2008-03-11T14:04:26.492Z
    cdb.second_rel: 2008-03-11T14:04:26.496Z
    cdb.rlc_received: 2008-03-11T14:04:26.552Z
    cdb.rlc_sent: 2008-03-11T14:04:26.556Z
    cdb.release_source: 0  # originating side
    cdb.cause: 16  # normal call clearing
    cdb.charged_number: "4165550197"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:00:16Z
    cdb.call_reference: "47d6906e0000ca40"
    cdb.correlator: "0000ca40ef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:14.950Z
    cdb.iam_sent: 2008-03-11T14:00:14.954Z
    cdb.originating_trunk_group: 1100
    cdb.originating_member: 13
    cdb.calling_number: "5145550146"
    cdb.dialed_number: "9055550120"
    cdb.called_number: "9055550120"
    cdb.terminating_trunk_group: 2201
    cdb.terminating_member: 20
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "MAPLE BAKERY"
    cdb.first_rel: 2008-03-11T14:00:16.059Z
    cdb.second_rel: 2008-03-11T14:00:16.063Z
    cdb.rlc_received: 2008-03-11T14:00:16.119Z
    cdb.rlc_sent: 2008-03-11T14:00:16.123Z
    cdb.release_source: 1  # terminating side
    cdb.cause: 17  # user busy
    cdb.charged_number: "5145550146"
    cdb.route_list: "rl-metro"
    cdb.route: "rt-metro-1"
    cdb.ingress_channel: 13
    cdb.egress_channel: 20
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:03:54Z
    cdb.call_reference: "47d690720000ca41"
    cdb.correlator: "0000ca41ef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:18.996Z
    cdb.iam_sent: 2008-03-11T14:00:19.000Z
    cdb.acm_received: 2008-03-11T14:00:19.572Z
    cdb.acm_sent: 2008-03-11T14:00:19.576Z
    cdb.anm_received: 2008-03-11T14:00:30.195Z
    cdb.anm_sent: 2008-03-11T14:00:30.199Z
    cdb.originating_trunk_group: 1101
    cdb.originating_member: 2
    cdb.calling_number: "4165550179"
    cdb.dialed_number: "9055550168"
    cdb.called_number: "9055550168"
    cdb.terminating_trunk_group: 2203
    cdb.terminating_member: 2
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "WIRELESS CALLER"
    cdb.first_rel: 2008-03-11T14:03:54.644Z
    cdb.second_rel: 2008-03-11T14:03:54.648Z
    cdb.rlc_received: 2008-03-11T14:03:54.704Z
    cdb.rlc_sent: 2008-03-11T14:03:54.708Z
    cdb.release_source: 1  # terminating side
    cdb.cause: 16  # normal call clearing
    cdb.charged_number: "4165550179"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:02:07Z
    cdb.call_reference: "47d690780000ca42"
    cdb.correlator: "0000ca42ef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:24.033Z
    cdb.iam_sent: 2008-03-11T14:00:24.037Z
    cdb.acm_received: 2008-03-11T14:00:24.422Z
    cdb.acm_sent: 2008-03-11T14:00:24.426Z
    cdb.anm_received: 2008-03-11T14:00:37.159Z
    cdb.anm_sent: 2008-03-11T14:00:37.163Z
    cdb.originating_trunk_group: 1102
    cdb.originating_member: 10
    cdb.calling_number: "6135550165"
    cdb.dialed_number: "9055550134"
    cdb.called_number: "9055550134"
    cdb.terminating_trunk_group: 2202
    cdb.terminating_member: 11
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "MAPLE BAKERY"
    cdb.first_rel: 2008-03-11T14:02:07.676Z
    cdb.second_rel: 2008-03-11T14:02:07.680Z
    cdb.rlc_received: 2008-03-11T14:02:07.736Z
    cdb.rlc_sent: 2008-03-11T14:02:07.740Z
    cdb.release_source: 0  # originating side
    cdb.cause: 16  # normal call clearing
    cdb.charged_number: "6135550165"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:03:26Z
    cdb.call_reference: "47d690790000ca43"
    cdb.correlator: "0000ca43ef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:25.357Z
    cdb.iam_sent: 2008-03-11T14:00:25.361Z
    cdb.acm_received: 2008-03-11T14:00:25.842Z
    cdb.acm_sent: 2008-03-11T14:00:25.846Z
    cdb.anm_received: 2008-03-11T14:00:36.608Z
    cdb.anm_sent: 2008-03-11T14:00:36.612Z
    cdb.originating_trunk_group: 1102
    cdb.originating_member: 12
    cdb.calling_number: "4165550138"
    cdb.dialed_number: "6135550184"
    cdb.called_number: "6135550184"
    cdb.terminating_trunk_group: 2200
    cdb.terminating_member: 3
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "WIRELESS CALLER"
    cdb.first_rel: 2008-03-11T14:03:26.131Z
    cdb.second_rel: 2008-03-11T14:03:26.135Z
    cdb.rlc_received: 2008-03-11T14:03:26.191Z
    cdb.rlc_sent: 2008-03-11T14:03:26.195Z
    cdb.release_source: 0  # originating side
    cdb.cause: 16  # normal call clearing
    cdb.charged_number: "4165550138"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:00:33Z
    cdb.call_reference: "47d690800000ca44"
    cdb.correlator: "0000ca44ef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:32.624Z
    cdb.iam_sent: 2008-03-11T14:00:32.628Z
    cdb.originating_trunk_group: 1102
    cdb.originating_member: 7
    cdb.calling_number: "4165550149"
    cdb.dialed_number: "4165550180"
    cdb.called_number: "4165550180"
    cdb.terminating_trunk_group: 2200
    cdb.terminating_member: 11
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "CITY LIBRARY"
    cdb.first_rel: 2008-03-11T14:00:33.327Z
    cdb.second_rel: 2008-03-11T14:00:33.331Z
    cdb.rlc_received: 2008-03-11T14:00:33.387Z
    cdb.rlc_sent: 2008-03-11T14:00:33.391Z
    cdb.release_source: 1  # terminating side
    cdb.cause: 17  # user busy
    cdb.charged_number: "4165550149"
    cdb.route_list: "rl-metro"
    cdb.route: "rt-metro-1"
    cdb.ingress_channel: 7
    cdb.egress_channel: 11
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:04:31Z
    cdb.call_reference: "47d690810000ca45"
    cdb.correlator: "0000ca45ef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:33.891Z
    cdb.iam_sent: 2008-03-11T14:00:33.895Z
    cdb.acm_received: 2008-03-11T14:00:34.988Z
    cdb.acm_sent: 2008-03-11T14:00:34.992Z
    cdb.anm_received: 2008-03-11T14:00:39.063Z
    cdb.anm_sent: 2008-03-11T14:00:39.067Z
    cdb.originating_trunk_group: 1102
    cdb.originating_member: 16
    cdb.calling_number: "4165550158"
    cdb.dialed_number: "4165550107"
    cdb.called_number: "4165550107"
    cdb.terminating_trunk_group: 2202
    cdb.terminating_member: 17
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "FRONT DESK"
    cdb.first_rel: 2008-03-11T14:04:31.214Z
    cdb.second_rel: 2008-03-11T14:04:31.218Z
    cdb.rlc_received: 2008-03-11T14:04:31.274Z
    cdb.rlc_sent: 2008-03-11T14:04:31.278Z
    cdb.release_source: 0  # originating side
    cdb.cause: 16  # normal call clearing
    cdb.charged_number: "4165550158"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:01:13Z
    cdb.call_reference: "47d690880000ca46"
    cdb.correlator: "0000ca46ef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:40.796Z
    cdb.iam_sent: 2008-03-11T14:00:40.800Z
    cdb.acm_received: 2008-03-11T14:00:41.852Z
    cdb.acm_sent: 2008-03-11T14:00:41.856Z
    cdb.anm_received: 2008-03-11T14:00:46.123Z
    cdb.anm_sent: 2008-03-11T14:00:46.127Z
    cdb.originating_trunk_group: 1102
    cdb.originating_member: 17
    cdb.calling_number: "5145550126"
    cdb.dialed_number: "6135550175"
    cdb.called_number: "6135550175"
    cdb.terminating_trunk_group: 2202
    cdb.terminating_member: 21
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "MAPLE BAKERY"
    cdb.first_rel: 2008-03-11T14:01:13.438Z
    cdb.second_rel: 2008-03-11T14:01:13.442Z
    cdb.rlc_received: 2008-03-11T14:01:13.498Z
    cdb.rlc_sent: 2008-03-11T14:01:13.502Z
    cdb.release_source: 0  # originating side
    cdb.cause: 16  # normal call clearing
    cdb.charged_number: "5145550126"
  - cdb.type: 1110  # end of call
    cdb.version: 1
    cdb.timepoint: 2008-03-11T14:00:55Z
    cdb.call_reference: "47d690880000ca47"
    cdb.correlator: "0000ca47ef7311dc800002005e005301"
    cdb.iam_received: 2008-03-11T14:00:40.945Z
    cdb.iam_sent: 2008-03-11T14:00:40.949Z
    cdb.acm_received: 2008-03-11T14:00:41.147Z
    cdb.acm_sent: 2008-03-11T14:00:41.151Z
    cdb.anm_received: 2008-03-11T14:00:42.295Z
    cdb.anm_sent: 2008-03-11T14:00:42.299Z
    cdb.originating_trunk_group: 1103
    cdb.originating_member: 1
    cdb.calling_number: "4165550195"
    cdb.dialed_number: "9055550162"
    cdb.called_number: "9055550162"
    cdb.terminating_trunk_group: 2202
    cdb.terminating_member: 23
    cdb.ingress_opc: 16060417
    cdb.calling_category: 10  # ordinary subscriber
    cdb.user_service: "8090a2"
    cdb.calling_nature: 3  # unique national number
    cdb.called_nature: 3  # unique national number
    cdb.calling_name: "FRONT DESK"
    cdb.first_rel: 2008-03-11T14:00:55.629Z
    cdb.second_rel: 2008-03-11T14:00:55.633Z
    cdb.rlc_received: 2008-03-11T14:00:55.689Z
    cdb.rlc_sent: 2008-03-11T14:00:55.693Z
    cdb.release_source: 0  # originating side
    cdb.cause: 16  # normal call clearing
    cdb.charged_number: "4165550195"
  - cdb.type: 1100  # file footer
    cdb.version: 1
    cdb.timepoint: 2008-03-11T15:00:00Z
    cdb.call_reference: "0000000000000000"
    cdb.file_end: 2008-03-11T15:00:00Z
    cdb.host: "pgw-east"
    cdb.software_version: "9.7(3)"
