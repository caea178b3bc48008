from aggregation.models import Dispute
from communities.models import Feedback
from tests.communities.imports.stored import undo
from tests.portal import ALEX, score


def test_a_rating_does_not_inherit_the_decision_on_an_undone_one_with_its_number(bring, alex, admin_client):
    bring(f"ratee,rater,value,time\n{ALEX},al,5,2023-01-15\n")
    wrong = bring(f"id,ratee,rater,value,time\n1,{ALEX},bo,1,2024-01-15\n")
    alex.post(f"/me/ratings/{Feedback.objects.get(external_id='1').pk}/dispute/", {"complaint": "Not mine"})
    admin_client.post(f"/disputes/{Dispute.objects.get().pk}/", {"decision": "left_out", "reason": "True"})
    assert score().count == 1
    undo(wrong)
    bring(f"id,ratee,rater,value,time\n1,{ALEX},cy,2,2024-05-15\n")
    assert score().count == 2
