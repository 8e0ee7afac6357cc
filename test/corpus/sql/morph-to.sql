-- { comments { commentable { __typename ... on Post { title } ... on Video { shotOn } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', case when posts_3."id" is null then 'null' else '1' end, coalesce(to_json(posts_3."title"::text)::text, 'null'),
    case when videos_4."id" is null then 'null' else '1' end, coalesce(to_json(videos_4."shot_on")::text, 'null')) as v
  from (
    select comments_1."id" as sort_0, comments_1."commentable_type" as commentable_type_1, comments_1."commentable_id" as commentable_id_2
    from "public"."comments" comments_1
    where comments_1."deleted_at" is null
    order by 1 limit 100001) comments_page_2
   left join "public"."posts" posts_3 on posts_3."id" = comments_page_2.commentable_id_2 and comments_page_2.commentable_type_1 = $1::text
   and posts_3."deleted_at" is null left join "public"."videos" videos_4 on videos_4."id" = comments_page_2.commentable_id_2
   and comments_page_2.commentable_type_1 = $2::text
  order by comments_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), case when posts_3.`id` is null then 'null' else '1' end, ',',
  if(posts_3.`title` is null, 'null', json_quote(convert(posts_3.`title` using utf8mb4))), ',',
  case when videos_4.`id` is null then 'null' else '1' end, ',', coalesce(concat('"', videos_4.`shot_on`, '"'), 'null')) as v
from (
  select comments_1.`id` as sort_0, comments_1.`commentable_type` as commentable_type_1, comments_1.`commentable_id` as commentable_id_2
  from `comments` comments_1
  where comments_1.`deleted_at` is null
  order by comments_1.`id` limit 100001) comments_page_2
 left join `posts` posts_3 on posts_3.`id` = comments_page_2.commentable_id_2
 and (
  comments_page_2.commentable_type_1 = convert(? using `utf8mb4`) collate `utf8mb4_bin`
  and cast(convert(comments_page_2.commentable_type_1 using utf8mb4) as binary) = cast(? as binary))
 and posts_3.`deleted_at` is null left join `videos` videos_4 on videos_4.`id` = comments_page_2.commentable_id_2
 and (
  comments_page_2.commentable_type_1 = convert(? using `utf8mb4`) collate `utf8mb4_bin`
  and cast(convert(comments_page_2.commentable_type_1 using utf8mb4) as binary) = cast(? as binary))
order by comments_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4), case when posts_3.`id` is null then 'null' else '1' end, ',',
  if (posts_3.`title` is null, 'null', json_quote(convert (posts_3.`title` using utf8mb4))), ',',
  case when videos_4.`id` is null then 'null' else '1' end, ',', coalesce(concat('"', videos_4.`shot_on`, '"'), 'null')) as v
from (
  select comments_1.`id` as sort_0, comments_1.`commentable_type` as commentable_type_1, comments_1.`commentable_id` as commentable_id_2
  from `comments` comments_1
  where comments_1.`deleted_at` is null
  order by comments_1.`id` limit 100001) comments_page_2
 left join `posts` posts_3 on posts_3.`id` = comments_page_2.commentable_id_2
 and (
  comments_page_2.commentable_type_1 = convert (? using `utf8mb4`) collate `utf8mb4_bin`
  and cast(convert (comments_page_2.commentable_type_1 using utf8mb4) as binary) = cast(? as binary))
 and posts_3.`deleted_at` is null left join `videos` videos_4 on videos_4.`id` = comments_page_2.commentable_id_2
 and (
  comments_page_2.commentable_type_1 = convert (? using `utf8mb4`) collate `utf8mb4_bin`
  and cast(convert (comments_page_2.commentable_type_1 using utf8mb4) as binary) = cast(? as binary))
order by comments_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', case when posts_3."id" is null then 'null' else '1' end, json_quote(cast(posts_3."title" as text)),
    case when videos_4."id" is null then 'null' else '1' end,
    json_quote(coalesce(
      case
       when typeof(videos_4."shot_on") = 'text' then date(videos_4."shot_on")
       else date(case when abs(videos_4."shot_on") > 1e11 then videos_4."shot_on" / 1000.0 else videos_4."shot_on" end, 'auto')
      end, videos_4."shot_on"))) as v
  from (
    select comments_1."id" as sort_0, comments_1."commentable_type" as commentable_type_1, comments_1."commentable_id" as commentable_id_2
    from "comments" comments_1
    where (random() & 255 or joinery_tick (comments_1."id")) and comments_1."deleted_at" is null
    order by comments_1."id" limit 100001) comments_page_2
   left join "posts" posts_3 on posts_3."id" = comments_page_2.commentable_id_2 and comments_page_2.commentable_type_1 = ? collate binary
   and posts_3."deleted_at" is null left join "videos" videos_4 on videos_4."id" = comments_page_2.commentable_id_2
   and comments_page_2.commentable_type_1 = ? collate binary
  order by comments_page_2.sort_0 limit -1 offset 0) r;
