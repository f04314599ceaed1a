# From the pages of reviews, oldest first: "ID LOGIN" of each person, other than the author, whose
# latest verdict approves the latest commit.
$event[0].pull_request as $pull
| add // []
| map(select(.user != null and (.state | ascii_upcase | IN("COMMENTED", "PENDING") | not)))
| reduce .[] as $review ({}; .[$review.user.login] = $review)
| .[]
| select((.state | ascii_upcase) == "APPROVED" and .commit_id == $pull.head.sha)
| .user
| select(.type != "Bot" and .login != $pull.user.login and (.login | test("\\A[\\w-]+\\z")))
| "\(.id // 0) \(.login)"
