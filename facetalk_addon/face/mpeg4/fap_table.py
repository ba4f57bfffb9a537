"""The 66 facial animation parameters (FAPs) that each move a point or turn a part."""

from dataclasses import dataclass

Direction = tuple[int, int, int]
LEFT, RIGHT, UP, DOWN, AHEAD = (1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1), (0, -1, 0)
NOWHERE = (0, 0, 0)  # It turns a part, or makes it grow.
COUNT = 68


@dataclass(frozen=True)
class Fap:
    """One FAP: a value of 1 moves `point` one `unit` along `direction`. `twin` mirrors it."""

    number: int
    name: str
    unit: str
    direction: Direction
    point: str
    twin: int

    @property
    def channel(self) -> str:
        """The name of its animation channel, which users' files hold."""
        return f"fap_{self.number:02}_{self.name}"


def _single(number: int, name: str, unit: str, direction: Direction, point: str) -> list[Fap]:
    return [Fap(number, name, unit, direction, point, number)]


def _pair(number: int, name: str, unit: str, direction: Direction, point: str) -> list[Fap]:
    """Return a left FAP and its mirror image, which has the next number and the next point."""
    group, _, index = point.partition(".")
    mirrored, other = (-direction[0], direction[1], direction[2]), f"{group}.{int(index) + 1}"
    return [
        Fap(number, name.format("l"), unit, direction, point, number + 1),
        Fap(number + 1, name.format("r"), unit, mirrored, other, number),
    ]


FAPS = {
    fap.number: fap
    for fap in (
        *_single(3, "open_jaw", "MNS", DOWN, "2.1"),
        *_single(4, "lower_t_midlip", "MNS", DOWN, "2.2"),
        *_single(5, "raise_b_midlip", "MNS", UP, "2.3"),
        *_pair(6, "stretch_{}_cornerlip", "MW", LEFT, "2.4"),
        *_pair(8, "lower_t_lip_{}m", "MNS", DOWN, "2.6"),
        *_pair(10, "raise_b_lip_{}m", "MNS", UP, "2.8"),
        *_pair(12, "raise_{}_cornerlip", "MNS", UP, "2.4"),
        *_single(14, "thrust_jaw", "MNS", AHEAD, "2.1"),
        *_single(15, "shift_jaw", "MW", RIGHT, "2.1"),
        *_single(16, "push_b_lip", "MNS", AHEAD, "2.3"),
        *_single(17, "push_t_lip", "MNS", AHEAD, "2.2"),
        *_single(18, "depress_chin", "MNS", UP, "2.10"),
        *_pair(19, "close_t_{}_eyelid", "IRISD", DOWN, "3.1"),
        *_pair(21, "close_b_{}_eyelid", "IRISD", UP, "3.3"),
        *_pair(23, "yaw_{}_eyeball", "AU", NOWHERE, "3.5"),
        *_pair(25, "pitch_{}_eyeball", "AU", NOWHERE, "3.5"),
        *_pair(27, "thrust_{}_eyeball", "ES", AHEAD, "3.5"),
        *_pair(29, "dilate_{}_pupil", "IRISD", NOWHERE, "3.5"),
        *_pair(31, "raise_{}_i_eyebrow", "ENS", UP, "4.1"),
        *_pair(33, "raise_{}_m_eyebrow", "ENS", UP, "4.3"),
        *_pair(35, "raise_{}_o_eyebrow", "ENS", UP, "4.5"),
        *_pair(37, "squeeze_{}_eyebrow", "ES", RIGHT, "4.1"),
        *_pair(39, "puff_{}_cheek", "ES", LEFT, "5.1"),
        *_pair(41, "lift_{}_cheek", "ENS", UP, "5.3"),
        *_single(43, "shift_tongue_tip", "MW", RIGHT, "6.1"),
        *_single(44, "raise_tongue_tip", "MNS", UP, "6.1"),
        *_single(45, "thrust_tongue_tip", "MW", AHEAD, "6.1"),
        *_single(46, "raise_tongue", "MNS", UP, "6.2"),
        *_single(47, "tongue_roll", "AU", NOWHERE, "6.3"),
        *_single(48, "head_pitch", "AU", NOWHERE, "7.1"),
        *_single(49, "head_yaw", "AU", NOWHERE, "7.1"),
        *_single(50, "head_roll", "AU", NOWHERE, "7.1"),
        *_single(51, "lower_t_midlip_o", "MNS", DOWN, "8.1"),
        *_single(52, "raise_b_midlip_o", "MNS", UP, "8.2"),
        *_pair(53, "stretch_{}_cornerlip_o", "MW", LEFT, "8.3"),
        *_pair(55, "lower_t_lip_{}m_o", "MNS", DOWN, "8.5"),
        *_pair(57, "raise_b_lip_{}m_o", "MNS", UP, "8.7"),
        *_pair(59, "raise_{}_cornerlip_o", "MNS", UP, "8.3"),
        *_pair(61, "stretch_{}_nose", "ENS", LEFT, "9.1"),
        *_single(63, "raise_nose", "ENS", UP, "9.3"),
        *_single(64, "bend_nose", "ENS", RIGHT, "9.3"),
        *_pair(65, "raise_{}_ear", "ENS", UP, "10.1"),
        *_pair(67, "pull_{}_ear", "ENS", LEFT, "10.3"),
    )
}
BY_CHANNEL = {fap.channel: fap for fap in FAPS.values()}

OPEN_JAW, THRUST_JAW, SHIFT_JAW, PUSH_LOWER_LIP, PUSH_UPPER_LIP, RAISE_CHIN = 3, 14, 15, 16, 17, 18
UPPER_LIDS, LOWER_LIDS, EYE_YAWS, EYE_PITCHES = [19, 20], [21, 22], [23, 24], [25, 26]
UPPER_LIP, LOWER_LIP = [4, 8, 9], [5, 10, 11]  # The inner edges, in pairs that meet.
OUTER_UPPER_LIP, OUTER_LOWER_LIP, CHEEKS = [51, 55, 56], [52, 57, 58], [41, 42]
TONGUE, HEAD_TURNS = [43, 44, 45, 46, 47], [48, 49, 50]
BROWS, SQUEEZES = [31, 32, 33, 34, 35, 36], [37, 38]
EYE_THRUSTS, DILATIONS = [27, 28], [29, 30]
UNSIGNED = [3, 14, 41, 42, 47]
